"""BenchExec's tool-info module for farreach.

With the folder above this one on PYTHONPATH, its name is svcomp.farreach.
"""

import re
from pathlib import Path

from benchexec import result
from benchexec.tools.template import BaseTool2, ToolNotFoundException, UnsupportedFeatureException

# Each verdict line has to come with its own exit status.
VERDICTS = {
    ("true", 0): result.RESULT_TRUE_PROP,
    ("false(unreach-call)", 10): result.RESULT_FALSE_REACH,
    ("false(no-overflow)", 10): result.RESULT_FALSE_OVERFLOW,
    ("false(unreach-label)", 10): result.RESULT_FALSE_REACH,
    ("false(valid-deref)", 10): result.RESULT_FALSE_DEREF,
    ("false(valid-free)", 10): result.RESULT_FALSE_FREE,
    ("false(valid-memtrack)", 10): result.RESULT_FALSE_MEMTRACK,
    ("false(valid-memcleanup)", 10): result.RESULT_FALSE_MEMCLEANUP,
    ("false(def-behavior)", 10): f"{result.RESULT_FALSE_PROP}(def-behavior)",
    ("false(termination)", 10): result.RESULT_FALSE_TERMINATION,
}
UNKNOWNS = {
    "unknown (time limit)": result.RESULT_TIMEOUT,
    "unknown (memory limit)": "OUT OF MEMORY",
    "unknown (internal error)": f"{result.RESULT_ERROR} (internal)",
}
UNKNOWN_STATUS = 20
BAD_INPUT_STATUS = 2


class Tool(BaseTool2):
    """farreach: a verifier for C programs that proves bugs at any depth."""

    def name(self) -> str:
        return "farreach"

    def executable(self, tool_locator: BaseTool2.ToolLocator) -> str:
        try:
            return str(tool_locator.find_executable("farreach", subdir="bin"))
        except ToolNotFoundException:
            return str(tool_locator.find_executable("farreach"))

    def program_files(self, executable: str) -> list[str]:
        z3 = self._program_files_from_executable(executable, ["lib/libz3.*"], parent_dir=True)
        return [executable, *z3]

    def version(self, executable: str) -> str:
        return str(self._version_from_tool(executable, line_prefix="farreach"))

    def cmdline(
        self,
        executable: str,
        options: list[str],
        task: BaseTool2.Task,
        rlimits: BaseTool2.ResourceLimits,
    ) -> list[str]:
        task_options = task.options or {}
        if task_options.get("language", "C") != "C":
            raise UnsupportedFeatureException("farreach reads only C")
        derived = {
            "--spec": task.property_file,
            "--data-model": task_options.get("data_model"),
            "--cpu-limit": rlimits.cputime,
            # One core may work alone for long, so it needs as much wall time as CPU time.
            "--timeout": rlimits.walltime or rlimits.cputime,
            "--memory": rlimits.memory and max(1, rlimits.memory // 1_000_000),
        }
        flags = [f"{flag}={value}" for flag, value in derived.items() if value]
        # The last of a repeated option counts, so the benchmark's own come after these.
        return [executable, *flags, *options, "--", task.single_input_file]

    def determine_result(self, run: BaseTool2.Run) -> str:
        status = run.exit_code.value
        if status == BAD_INPUT_STATUS:
            return f"{result.RESULT_ERROR} (invalid input)"
        lines = [line for line in run.output if line.startswith("Verdict: ")]
        answer = lines[-1].removeprefix("Verdict: ").strip() if lines else ""
        if answer.startswith("unknown") and status == UNKNOWN_STATUS:
            return str(UNKNOWNS.get(answer, result.RESULT_UNKNOWN))
        if (answer, status) in VERDICTS and asks_for_tests(run):
            return str(result.RESULT_DONE)
        return str(VERDICTS.get((answer, status), result.RESULT_ERROR))

    def get_value_from_output(self, output: BaseTool2.RunOutput, identifier: str) -> str | None:
        """Gives the columns `engine` and `depth`."""
        patterns = {"engine": r"^Checked: .*\(engine (\w+)", "depth": r"^Depth: (.*) loop step"}
        found = identifier in patterns and re.search(patterns[identifier], output.text, re.M)
        return found[1] if found else None


def asks_for_tests(run: BaseTool2.Run) -> bool:
    """Whether the property is Test-Comp's, whose runs are judged by their test suites."""
    files = [word.removeprefix("--spec=") for word in run.cmdline if word.startswith("--spec=")]
    return any(Path(file).name.startswith("coverage-") for file in files)
