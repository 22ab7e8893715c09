"""A prior from the items' fields, with nothing to configure."""

from samewise.engine.core.method import Items
from samewise.engine.core.parallel import one_blas_thread
from samewise.engine.priors.pair_prior import Prior
from samewise.engine.priors.records.growing import GrowingRecordPrior
from samewise.engine.priors.records.table import table_of


@one_blas_thread()
def record_prior(items: Items) -> Prior | None:
    """Prepare the prior, or return None if the fields say nothing."""
    table = table_of(items) if items.count > 1 else None
    return None if table is None else GrowingRecordPrior(table, items)
