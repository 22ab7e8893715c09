"""The annotation page and the dashboard: plain files, and the way to them."""

import threading
import webbrowser
from urllib.parse import quote

# These would take over the terminal, and could not run the pages.
TEXT_BROWSERS = ("www-browser", "links", "elinks", "lynx", "w3m")


def dashboard_url(url: str, token: str, project: str | None = None) -> str:
    """An address that signs its holder in. A browser sends the fragment to no server."""
    return f"{url}/#/{f'projects/{project}' if project else ''}?token={quote(token, safe='')}"


def open_in_browser(address: str) -> bool:
    """Return at once, with whether there was a browser to try."""
    try:
        browser = webbrowser.get()
    except webbrowser.Error:
        return False
    if getattr(browser, "basename", None) in TEXT_BROWSERS:
        return False
    threading.Thread(target=browser.open, args=[address], daemon=True).start()
    return True
