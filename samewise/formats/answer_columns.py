"""What the columns of a file of answers may be called, likeliest first."""

ANSWER_COLUMNS = ("left", "right", "value", "annotator", "oracle")  # As we export them.

LEFT_NAMES = ("left_id", "left", "id_left", "id_l", "id1", "id_a", "item1", "item_a")
RIGHT_NAMES = ("right_id", "right", "id_right", "id_r", "id2", "id_b", "item2", "item_b")
YES_NO_NAMES = ("same", "is_same", "match", "is_match", "duplicate", "is_duplicate")
VALUE_NAMES = ("value", "answer", *YES_NO_NAMES, "label")
ANNOTATOR_NAMES = ("annotator", "annotator_id", "worker", "worker_id", "performer", "rater")
QUERY_NAME = "query_id"
# What tells two alike answers apart in the system that they come from.
RECEIPT_NAMES = ("annotation_id", "assignment_id", "answer_id")
