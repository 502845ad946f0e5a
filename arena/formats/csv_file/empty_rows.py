"""Where nothing gives the time of a row, an empty one may be spacing or a missing sample."""

from arena.errors import ArenaError
from arena.formats.recording import Recording

LONGEST_SPACING = 2  # rows
MOST_DOUBT_S = 0.05  # by which a wrong guess may move later beats


class EmptyRows:
    """`meaning` is the user's word on them. `waiting` have been seen since the last full row."""

    def __init__(self, recording: Recording, meaning: str | None) -> None:
        self._recording, self._meaning = recording, meaning
        self.waiting = self._skipped = self._missing = 0
        self._line = self._first_line = 0

    def add(self, line: int) -> None:
        self._line = self._line if self.waiting else line
        self.waiting += 1

    def samples(self, leading: bool) -> int:
        """How many samples the waiting rows stand for, now that a full row follows."""
        count, self.waiting = self.waiting, 0
        if self._meaning:
            return count if self._meaning == "missing" else 0
        is_spacing = count <= LONGEST_SPACING
        if not (is_spacing and leading):
            self._first_line = self._first_line or self._line
            self._skipped += count * is_spacing
            self._missing += count * (not is_spacing)
        return 0 if is_spacing else count

    def finish(self) -> None:
        recording = self._recording
        if self._skipped / recording.fs > MOST_DOUBT_S:
            remedy = "Give --empty-rows missing or --empty-rows skip"
            if recording.hints.as_stored:
                remedy = "Remove them, or write NaN in them"
            raise ArenaError(
                f"{recording.path}:{self._first_line}: is one of {self._skipped + self._missing:,} "
                f"empty rows, and no time column tells whether they are samples. {remedy}."
            )
        if self._first_line and recording.hints.as_stored:
            recording.notes.append(
                "Empty rows were skipped or, from three together, taken for gaps."
            )
        elif self._first_line:
            recording.notes.append(
                f"Of the empty rows from line {self._first_line} on, {self._skipped:,} were "
                f"skipped and {self._missing:,} taken for missing samples (--empty-rows)."
            )
