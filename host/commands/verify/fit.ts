/** Chooses, for each target, a size of the kernel and calls that fit its memory. */
import { CPUS, type Cpu } from "../../../targets/cpus.js";
import type { Settings } from "../../families/common/entry.js";
import { isArray, type Call } from "../../engines/engine.js";
import { loadSubject, type KernelRequest, type Subject } from "../../families/subject.js";
import { DoesNotFit, roomForArguments } from "../../engines/fit.js";

export interface Fitted {
  readonly subject: Subject;
  /** The settings that it was made with. */
  readonly set?: Settings;
  /** What was changed to make it fit. */
  readonly note?: string;
}

/** `subject`, or a shipped kernel at its small size if only that fits. The user's settings stand; `under` may give way. */
export async function fitSubject(
  request: KernelRequest,
  subject: Subject,
  cpu: Cpu,
  under: Settings = {},
): Promise<Fitted> {
  try {
    roomForArguments(subject.compiled, cpu);
    return { subject, set: request.set };
  } catch (error) {
    const added = Object.entries(subject.entry?.small ?? {}).filter(
      ([name]) => request.set?.[name] === undefined,
    );
    if (!(error instanceof DoesNotFit) || request.matrix || added.length === 0) throw error;
    const set = { ...under, ...request.set, ...Object.fromEntries(added) };
    const small = await loadSubject({ ...request, set });
    roomForArguments(small.compiled, cpu);
    const settings = added.map(([name, value]) => `${name}=${value}`).join(", ");
    return {
      subject: small,
      set,
      note: `the default size does not fit ${cpu.name}, so it ran with ${settings}`,
    };
  }
}

/** The calls whose arrays fit beside the kernel. */
export function fittingCalls({ compiled }: Subject, calls: readonly Call[], cpu: Cpu): Call[] {
  const room = roomForArguments(compiled, cpu);
  return calls.filter(
    ({ args }) =>
      [...new Set(args.filter(isArray))].reduce((sum, array) => sum + array.byteLength, 0) <= room,
  );
}

/** What some targets are to run. */
export interface Plan extends Fitted {
  readonly calls: readonly Call[];
  readonly on: string[];
}

/** The first plan is the kernel as it was asked for, and may have no targets. C in `dir` cannot be resized. */
export async function planTargets(
  request: KernelRequest & { readonly dir?: string },
  subject: Subject,
  on: readonly string[],
  callsOf: (subject: Subject) => Call[],
): Promise<Plan[]> {
  const whole: Plan = { subject, calls: callsOf(subject), on: [] };
  const planFor = async (cpu: Cpu): Promise<Plan> => {
    const fitted: Fitted = request.dir === undefined ? await fitSubject(request, subject, cpu) : { subject };
    const all = fitted.note ? callsOf(fitted.subject) : whole.calls;
    const calls = fittingCalls(fitted.subject, all, cpu);
    const dropped = all.length - calls.length;
    const notes = [
      fitted.note,
      dropped > 0 && `${dropped} calls whose arrays do not fit ${cpu.name} were left out`,
    ];
    const note = notes.filter(Boolean).join("; ");
    return note ? { subject: fitted.subject, calls, on: [], note } : whole;
  };
  const plans = new Set([whole]);
  for (const target of on) {
    const cpu = CPUS.find(({ name }) => name === target);
    const plan = cpu ? await planFor(cpu) : whole;
    plan.on.push(target);
    plans.add(plan);
  }
  return [...plans];
}
