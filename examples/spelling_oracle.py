"""An oracle adapter that compares the spelling of one field.

samewise oracle examples/spelling_oracle.py:Spelling PROJECT --option field=name
"""

from difflib import SequenceMatcher

from oracle_adapters import Query


class Spelling:
    def __init__(self, field: str = "name") -> None:
        self.field = field

    async def answer(self, query: Query) -> float | None:
        left, right = query.left.get(self.field), query.right.get(self.field)
        if not left or not right:
            return None  # Skip: leave this pair to someone else.
        likeness = SequenceMatcher(None, str(left).casefold(), str(right).casefold()).ratio()
        return 2 * likeness - 1
