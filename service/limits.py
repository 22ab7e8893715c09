"""How much one request may ask of the service. docs/limits.md lists them all."""

BODY_BYTES = 256 * 2**20
ITEMS = 2_000_000
ITEM_FIELDS = 1_000
FIELD_CHARACTERS = 100_000
NAME_CHARACTERS = 1_000
ANSWERS = 10_000
LEASES = 1_000
WAIT_SECONDS = 300
