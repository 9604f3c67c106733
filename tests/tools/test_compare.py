"""The side-by-side benchmark's tasks, measurements and summary."""

import sys
from pathlib import Path

from scripts.benchmarks import compare, tasks
from scripts.benchmarks.measure import measure

from .case import EXAMPLES, Case


class Compare(Case):
    def test_a_list_and_a_folder_give_tasks(self) -> None:
        listed = self.folder / "list.tsv"
        listed.write_text(
            "a.c\tunreach-call\tILP32\ttrue\nb.c\tunreach-call\tLP64\tfalse\t--flag\n"
        )
        found = tasks.find([listed, EXAMPLES], ["unreach-call"])
        self.assertEqual([task.expected for task in found], ["true", *["true", "false"] * 2])
        listed.write_text("a.c\n")
        self.assertRaisesRegex(tasks.TaskError, "list.tsv", tasks.find, [listed], ["termination"])

    def test_the_ratio_is_over_the_tasks_that_both_solve(self) -> None:
        task = tasks.find([EXAMPLES / "watchdog.yml"], ["unreach-call"])[0]

        def runs(*results: tuple[str, float]) -> list[compare.Run]:
            return [
                compare.Run(task, verdict, seconds, seconds**2, 10) for verdict, seconds in results
            ]

        ours = runs(("false", 1), ("false", 1), ("false", 9))
        theirs = runs(("false", 2), ("false", 8), ("true", 1))
        printed = compare.summary({"farreach": ours, "ESBMC": theirs})
        self.assertRegex(printed, r"ESBMC +2/3 +0 +2 +1 ")
        self.assertIn(
            "on the 2 tasks that both solve: 0.25 in wall time, 0.06 in CPU time", printed
        )

    def test_each_property_is_put_to_both_tools(self) -> None:
        listed = self.folder / "list.tsv"
        rows = (f"a.c\t{name}\tLP64\tfalse(any)\n" for name in tasks.PROPERTIES)
        listed.write_text("".join(rows))
        found = tasks.find([listed], tasks.PROPERTIES)
        self.assertEqual({task.expected for task in found}, {"false"})
        commands = [compare.commands(task, Path("esbmc"), 10) for task in found]
        for tool in "farreach", "ESBMC":
            self.assertEqual(len({tuple(each[tool]) for each in commands}), len(tasks.PROPERTIES))

    def test_a_run_is_measured_and_ended_at_the_limit(self) -> None:
        measured = measure([sys.executable, "-c", "print(len(b'x' * 200_000_000))"], limit=60)
        self.assertEqual(measured.output, "200000000\n")
        self.assertGreater(measured.megabytes, 200)
        self.assertGreater(measured.cpu_seconds, 0)
        self.assertEqual(measure(["sh", "-c", "sleep 600; echo late"], limit=0.1).output, "")
