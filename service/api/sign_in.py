"""The token in the link that `samewise serve` prints, where the admin token itself must not be printed."""

import hmac
import secrets
import time

UNUSED_SECONDS = 3600


class SignIn:
    """It has the admin's rights until the process ends. Unused it lapses, since it may lie in a log."""

    def __init__(self) -> None:
        self.token = secrets.token_urlsafe(32)
        self._lapses_at = time.monotonic() + UNUSED_SECONDS
        self._used = False

    def admits(self, given: bytes) -> bool:
        if not hmac.compare_digest(given, self.token.encode()):
            return False
        self._used = self._used or time.monotonic() < self._lapses_at
        return self._used
