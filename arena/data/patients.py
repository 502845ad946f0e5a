"""Who is who. Any source may say that two records are one person's, and none can part them."""


class People:
    """Names that stand for one person. A user's name for them is preferred to a database's."""

    def __init__(self) -> None:
        self._alias: dict[str, str] = {}
        self._given: set[str] = set()

    def name(self, known_as: str) -> str:
        found = known_as
        while found in self._alias:
            found = self._alias[found]
        if found != known_as:
            self._alias[known_as] = found
        return found

    def call(self, known_as: str, given: str) -> None:
        self._given.add(given)
        self.join(given, known_as)

    def join(self, one: str, other: str) -> bool:
        """Whether that is news."""
        kept, dropped = sorted(map(self.name, (one, other)), key=lambda n: n not in self._given)
        if kept != dropped:
            self._alias[dropped] = kept
        return kept != dropped
