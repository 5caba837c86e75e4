"""The failures that a caller is expected to handle."""


class InputError(ValueError):
    """Bad input or configuration.

    Attributes:
        problems: Every problem found, each with its place and cause.
    """

    def __init__(self, *problems: str) -> None:
        super().__init__(*problems)
        self.problems = problems

    def __str__(self) -> str:
        return "\n".join(self.problems)

    def within(self, source: object) -> "InputError":
        """The same problems, each prefixed with the file or table that holds it."""
        return InputError(*(f"{source}: {problem}" for problem in self.problems))


class InfeasibleError(RuntimeError):
    """No plan obeys the rules, or none was found."""


class BrokenPlanError(RuntimeError):
    """A plan that was meant to obey the rules does not."""
