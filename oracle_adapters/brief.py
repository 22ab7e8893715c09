"""What a judge or a crowd is told: the project's question, and the fields that they may see."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Any, Self

from oracle_adapters.protocol import Item


@dataclass(frozen=True)
class Brief:
    question: str = "Do these two items refer to the same thing?"
    instructions: str = ""
    hidden_fields: Collection[str] = ()
    image_field: str | None = None

    @classmethod
    def of(cls, settings: Mapping[str, Any]) -> Self:
        """From a project's settings."""
        names = ("question", "instructions", "hidden_fields", "image_field")
        return cls(**{name: settings[name] for name in names if settings.get(name)})

    def fields(self, item: Item) -> dict[str, Any]:
        """The visible fields. The id counts only if it is all there is: ids often follow the clusters."""
        names = [name for name in item if name != "id"] or ["id"]
        return {name: item[name] for name in names if name not in self.hidden_fields}

    def text(self, item: Item) -> str:
        """A lone field's value, or else a line for each field that has one."""
        fields = self.fields(item)
        filled = {name: value for name, value in fields.items() if value not in (None, "")}
        return "\n".join(
            str(value) if len(fields) == 1 else f"{name}: {value}" for name, value in filled.items()
        )
