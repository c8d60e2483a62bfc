/** A reporter that names every skipped test, with its reason. In CI a skipped test fails the run. */
export default class Skips {
  onTestRunEnd(modules) {
    const tests = modules.flatMap((module) => [...module.children.allTests()]);
    const having = (state) => tests.filter((test) => test.result().state === state);
    const skipped = having("skipped");
    for (const test of skipped)
      console.log(`skipped: ${test.fullName} (${test.result().note ?? "no reason given"})`);
    if (process.env.CI && skipped.length > 0) process.exitCode = 1;
    console.log(
      `${having("passed").length} passed, ${having("failed").length} failed, ${skipped.length} skipped`,
    );
  }
}
