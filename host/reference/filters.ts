/** The float64 adaptive filters by name: one for each kernel, and three yardsticks. */
import { ArcdGReference } from "./arcd-g.js";
import { ArcdLReference } from "./arcd-l.js";
import { DcdRlsLeanReference } from "./dcd-rls-lean.js";
import { DcdRlsReference } from "./dcd-rls.js";
import type { ReferenceFilter, ReferenceOptions } from "./filter.js";
import { NlmsReference } from "./nlms.js";
import { OracleRlsReference, type OracleOptions } from "./oracle-rls.js";
import { RlsReference } from "./rls.js";
import { SparlsReference } from "./sparls.js";

/** Each takes its kernel's settings, and ignores those that are about fixed point. */
export const FILTER_REFERENCES: Readonly<
  Record<string, new (options: ReferenceOptions & Pick<OracleOptions, "support">) => ReferenceFilter>
> = {
  "dcd-rls": DcdRlsReference,
  "dcd-rls-lean": DcdRlsLeanReference,
  "arcd-g": ArcdGReference,
  "arcd-l": ArcdLReference,
  sparls: SparlsReference,
  rls: RlsReference,
  "oracle-rls": OracleRlsReference,
  nlms: NlmsReference,
};
