"""A project's settings: one validated, frozen model for the library, the service and the worker."""

import math
import secrets
from collections.abc import Callable, Mapping
from decimal import Decimal
from typing import Annotated, Any, Literal, Self

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    ValidationError,
    ValidationInfo,
    ValidatorFunctionWrapHandler,
    field_serializer,
    field_validator,
    model_validator,
)

from samewise.engine.registry import BUILT_IN_STRATEGIES, CLUSTERER_PLUGINS, STRATEGY_PLUGINS, plugin_names
from samewise.errors import InputError, unknown
from samewise.run.money import MAX_PRICE, Money, Price
from samewise.run.saved_model import SavedModel
from samewise.run.values import DEFAULT_ORACLE

MAX_BATCH = 100_000
_YEAR = 365 * 24 * 3600


def _no_bool(value: object) -> object:
    if isinstance(value, bool):
        raise ValueError("must be a number, not true or false")
    return value


def _two_items(row: tuple[object, ...]) -> tuple[object, ...]:
    if row[0] == row[1]:
        raise ValueError(f"the item {row[0]!r} is paired with itself")
    return row


_NUMBER = BeforeValidator(_no_bool)
Share = Annotated[float, Field(ge=0, le=1), _NUMBER]
Count = Annotated[int, Field(ge=1, le=10**9), _NUMBER]
Name = Annotated[str, Field(min_length=1, max_length=200)]
_TWO_ITEMS = AfterValidator(_two_items)
GoldPair = Annotated[tuple[str, str, bool], _TWO_ITEMS]
ScoredPair = Annotated[tuple[str, str, Annotated[float, Field(ge=-1, le=1), _NUMBER]], _TWO_ITEMS]
PricedPair = Annotated[tuple[str, str, Annotated[float, Field(ge=0, le=MAX_PRICE), _NUMBER]], _TWO_ITEMS]


class _Strict(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", use_attribute_docstrings=True)

    @model_validator(mode="before")
    @classmethod
    def _refuse_unknown_names(cls, given: object) -> object:
        for name in given if isinstance(given, Mapping) else ():
            if name not in cls.model_fields:
                raise ValueError(unknown("setting", name, cls.model_fields))
        return given


class Oracle(_Strict):
    """A source of answers."""

    cost: Price = Decimal(1)
    """The price of one answer."""
    cap: Money | None = None
    """The most that may be spent on this oracle."""


class Settings(_Strict):
    """How a project asks, clusters and stops."""

    strategy: str = "bayes"
    """How pairs are chosen: a name, or in Python your own function."""
    batch_size: Annotated[int, Field(ge=1, le=MAX_BATCH), _NUMBER] | None = None
    """Pairs a round, in the service and the simulator. By default it follows the items and the demand."""
    budget: Money | None = None
    """The most that all answers together may cost."""
    target: Annotated[float, Field(gt=0, le=1), _NUMBER] | None = 0.99
    """`bayes` stops when its estimated agreement with the truth (ARI) reaches this."""
    patience: Count | None = None
    """Stop once this many answers in a row have left the clusters unchanged."""
    seed: Annotated[int, Field(ge=0, lt=2**64), _NUMBER] = Field(default_factory=lambda: secrets.randbits(31))
    """The source of all randomness. By default it is drawn at random, and recorded."""
    epsilon: Share = 0.3
    """The share of a batch that explores instead of following bad triangles (ε)."""
    tau: Count | None = 5
    """The most answers that one oracle is asked for on one pair (τ)."""
    beta: Annotated[float, Field(ge=0), _NUMBER] = 1.0
    """How much `maxexp` trusts a triangle's cheapest clustering, from 0 to "inf" (β)."""
    restarts: Annotated[int, Field(ge=1, le=100), _NUMBER] = 3
    """Runs of the local search from a random clustering (T)."""
    restart_share: Share = 0.02
    """Those runs wait until this share of the answers is new; 0 runs them every round."""
    exploration: Literal["uniform", "frequency"] = "uniform"
    """What ε does: swap single pairs for random ones, or a whole batch for the least asked ones."""
    xi: Share | None = None
    """The share of violated pairs whose triangles are searched (ξ). By default, as many pairs as items."""
    third_items: Count | None = 2000
    """With more items than this, a pair's triangles use those it has answers with and a sample this size."""
    clusterer: str | None = None
    """A plug-in to cluster the running means with, in place of the local search."""
    start: Literal["random", "kmeans"] = "random"
    """The partition behind the running means' first term (σ₀): random, or k-means++ on the vectors."""
    start_groups: Count = 10
    """The number of groups in that partition."""
    start_field: str | None = None
    """A field that gives that partition instead: items with equal values start together."""
    start_pairs: list[ScoredPair] = []
    """Rows of [left, right, score from -1 to 1] that give σ₀ = λ × score for those pairs."""
    start_weight: Annotated[float, Field(gt=0, le=1), _NUMBER] = 0.1
    """The size of σ₀ (λ)."""
    fields: list[str] | None = None
    """The fields that `bayes` compares to guess at matches. By default all; [] for none."""
    model: SavedModel | None = None
    """A saved model of the fields, to start from."""
    vector_fields: list[str] = []
    """Fields of numbers that make up each item's vector. `x*` matches several."""
    source_field: str | None = None
    """The field that says which table an item came from."""
    same_columns: list[Annotated[list[str], Field(min_length=1)]] | None = None
    """Which columns of several tables correspond, such as Company=name,Tel=phone. The rest are guessed."""
    duplicate_free: bool | list[str] = False
    """The sources that hold no duplicates of their own; true for all of them."""
    cost_field: str | None = None
    """A field of numbers, or of text whose length counts. A pair costs the price × its items' mean."""
    pair_costs: list[PricedPair] = []
    """Rows of [left, right, factor on the price], or in Python a function of the two ids."""
    divide_by_cost: bool = True
    """Whether a pair's score is divided by its cost."""
    gold: list[GoldPair] = []
    """Rows of [left, right, true or false]: pairs with a known answer, which test annotators."""
    gold_share: Share = 0.1
    """The share of queries that are gold, while an annotator has some left to answer."""
    lease_seconds: Annotated[float, Field(gt=0, le=_YEAR), _NUMBER] = 300
    """How long an annotator may hold a query before it goes to someone else."""
    oracles: Annotated[dict[Name, Oracle], Field(min_length=1, max_length=32)] = {DEFAULT_ORACLE: Oracle()}
    """The sources of answers, by name."""
    question: Annotated[str, Field(max_length=1000)] | None = None
    """What the annotation page asks about each pair."""
    instructions: Annotated[str, Field(max_length=20_000)] | None = None
    """Guidance that the annotation page shows to annotators."""
    hidden_fields: list[str] = []
    """Fields that an annotator's link never shows."""
    image_field: str | None = None
    """The field that holds each item's image: the name of an uploaded one, or a URL."""
    grid: Annotated[int, Field(ge=1, le=8), _NUMBER] = 1
    """How many candidates the annotation page shows beside one item, up to 8; 1 shows single pairs."""

    @classmethod
    def parse(cls, given: Mapping[str, object]) -> Self:
        """Validate `given`, raising an `InputError` that names the setting at fault."""
        try:
            return cls.model_validate(given)
        except ValidationError as error:
            first = error.errors()[0]
            field = ".".join(["settings", *map(str, first["loc"])])
            raise InputError(first["msg"].removeprefix("Value error, "), field) from None

    def changed(self, changes: Mapping[str, object]) -> Self:
        """Return a validated copy with `changes` applied."""
        return self.parse({**dict(self), **changes})

    def to_json(self) -> dict[str, Any]:
        """Return plain JSON data that `parse` reads back unchanged."""
        return self.model_dump(mode="json")

    @property
    def default_oracle(self) -> str:
        """The cheapest oracle, which is charged for an answer that names none."""
        return min(self.oracles, key=lambda name: self.oracles[name].cost)

    def batch_for(self, item_count: int) -> int:
        """Return `batch_size`, or by default a size that lets each round learn from the last."""
        share, most = (20, 200) if self.strategy == "bayes" else (4, 500)
        return self.batch_size or min(max(item_count // share, 4), most)

    @model_validator(mode="before")
    @classmethod
    def _draw_a_null_seed(cls, given: object) -> object:
        if isinstance(given, Mapping) and given.get("seed", 0) is None:
            return {name: value for name, value in given.items() if name != "seed"}
        return given

    @model_validator(mode="before")
    @classmethod
    def _take_the_models_source_field(cls, given: object) -> object:
        """A model that learnt to link sources would be of no use without them."""
        if not isinstance(given, Mapping) or given.get("source_field") is not None:
            return given
        model = dict(model) if isinstance(model := given.get("model"), Mapping | SavedModel) else {}
        return {**given, "source_field": model["source_field"]} if model.get("source_field") else given

    @field_validator("strategy", "clusterer", "pair_costs", mode="wrap")
    @classmethod
    def _let_a_function_through(cls, given: object, validate: ValidatorFunctionWrapHandler) -> object:
        """Only Python can give a function, so the types above and their JSON schema leave it out."""
        return given if callable(given) else validate(given)

    @field_validator("strategy", "clusterer")
    @classmethod
    def _know_the_name(cls, name: object, info: ValidationInfo) -> object:
        is_strategy = info.field_name == "strategy"
        built_in = BUILT_IN_STRATEGIES if is_strategy else ()
        if isinstance(name, str) and name not in built_in:
            plugins = plugin_names(STRATEGY_PLUGINS if is_strategy else CLUSTERER_PLUGINS)
            if name not in plugins:
                raise ValueError(unknown(str(info.field_name), name, [*built_in, *plugins]))
        return name

    @model_validator(mode="after")
    def _agree(self) -> Self:
        if self.duplicate_free and self.source_field is None:
            raise ValueError("duplicate_free needs source_field, the field that names each item's source")
        if self.start_field is not None and self.start != "random":
            raise ValueError("start and start_field both give the starting partition; set only one")
        if self.model is not None and self.strategy != "bayes":
            raise ValueError("only the strategy bayes can start from a model")
        if self.clusterer is not None and self.strategy == "bayes":
            raise ValueError("bayes does its own clustering; give clusterer another strategy, such as maxexp")
        return self

    @field_serializer("strategy", "clusterer", "pair_costs", mode="wrap")
    def _name_a_function(self, given: object, serialize: Callable[[object], object]):  # type: ignore[no-untyped-def]
        # With no return type, the JSON schema keeps the field's own.
        return getattr(given, "__name__", type(given).__name__) if callable(given) else serialize(given)

    @field_serializer("beta", when_used="json")
    def _spell_infinity(self, beta: float) -> float | Literal["inf"]:
        return "inf" if math.isinf(beta) else beta
