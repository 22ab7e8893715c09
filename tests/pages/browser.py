"""Finding and starting a real Chromium."""

import os
import shutil
from pathlib import Path
from typing import Any

NAMES = ("chromium", "chromium-browser", "google-chrome", "google-chrome-stable")
# Each profile would otherwise start renderers for the address bar, and a spare one: a third of its cost.
UNUSED = "WebUIOmniboxPopup,WebUIOmniboxAimPopup,WebUIOmniboxFullPopup,SpareRendererForSitePerProcess"
# Chromium reads only the last --disable-features, so ours has to repeat Playwright's.
OFF_IN_PLAYWRIGHT = (
    "AvoidUnnecessaryBeforeUnloadCheckSync,DestroyProfileOnBrowserClose,HttpsUpgrades,"
    "HttpsFirstBalancedModeAutoEnable,LensOverlay,MediaRouter,PaintHolding,"
    "SuppressFullscreenFromUnfocusedView,ThirdPartyStoragePartitioning,AvoidCorsURLLoaderRestartOnRedirect,"
    "OptimizationHints,NetworkTimeServiceQuerying,AimEnabled,PreconnectToSearch"
)
# With these it calls nobody but the pages under test.
FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    f"--disable-features={OFF_IN_PLAYWRIGHT},{UNUSED}",
]
MISSING = (
    "The browser tests need Chromium: put it on PATH, name it in SAMEWISE_CHROMIUM, "
    "or run `playwright install chromium`."
)


def installed_chromium() -> str | None:
    """The one that the setting names, or else the one on PATH."""
    return os.environ.get("SAMEWISE_CHROMIUM") or next(filter(None, map(shutil.which, NAMES)), None)


def launch_options(playwrights_own: str) -> dict[str, Any] | None:
    """The arguments for Playwright's `launch`, or None if there is no browser."""
    path = installed_chromium() or (playwrights_own if Path(playwrights_own).exists() else None)
    return {"executable_path": path, "args": FLAGS} if path else None


if __name__ == "__main__":
    raise SystemExit(0 if installed_chromium() else 1)
