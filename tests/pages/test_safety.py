"""Users' text stays text, and tokens stay where they are."""

from urllib.parse import urlencode

from playwright.sync_api import expect

from tests.pages.helpers import ENDLESS, PEOPLE, dashboard, pair_on, until

MARKUP = "\"'></td><script>window.ran = 1</script><img src=x onerror='window.ran = 1'><b class=planted>"
SCRIPT_URL = "javascript:window.ran = 1"
IS_UNTOUCHED = """() => !window.ran
  && !document.querySelector("body script, .planted, [onerror], [href^=javascript], [src^=javascript]")"""


def test_markup_and_script_urls_stay_text_on_every_page(admin, visit, server, project_id):
    one, other = ids = [MARKUP, SCRIPT_URL]
    items = [{"id": name, MARKUP: f"{MARKUP} {at}", "image": SCRIPT_URL} for at, name in enumerate(ids)]
    texts = {
        "question": MARKUP,
        "instructions": MARKUP,
        "oracles": {MARKUP: {}},
        "gold": [[one, other, True]],
    }
    admin.create(project_id, items, ENDLESS | texts)
    admin.answer(project_id, [{"left": one, "right": other, "value": -1, "annotator": MARKUP}])
    link = admin.create_link(project_id, MARKUP + "2", completion_code=MARKUP)
    until(lambda: admin.status(project_id)["answers_folded"])
    correction = {"action": "merge", "item": one, "to": other}
    admin.request("POST", f"/v1/projects/{project_id}/corrections", json=correction)

    until(lambda: admin.status(project_id)["clusters"] == 1)

    page = dashboard(visit, server, project_id)
    views = ["", "clusters", "answers?show=all", "corrections", "annotators", "links"]
    views += ["result", f"review?{urlencode({'item': one})}"]
    views += [f"item?{urlencode({'id': one})}", f"pair?{urlencode({'left': one, 'right': other})}"]
    views += [f"item?{urlencode({'id': MARKUP + 'unknown'})}"]
    for view in views:
        expect(page.locator(".tabs")).to_be_visible()
        page.locator("main").evaluate("main => main.replaceChildren()")
        page.goto(f"{server.url}/#/projects/{project_id}/{view}")
        expect(page.locator("main")).to_contain_text("<script>window.ran = 1</script>")
        assert page.evaluate(IS_UNTOUCHED), view

    admin.create(shown := f"{project_id}.2", items, ENDLESS | texts | {"image_field": "image"})
    page.goto(admin.create_link(shown, link["annotator"])["url"])
    assert sorted(pair_on(page)) == ["", MARKUP]
    expect(page.get_by_text("Image not loaded")).to_have_count(2)
    expect(page.locator("h1")).to_have_text(MARKUP)
    expect(page.locator("#stage .value").first).to_contain_text(MARKUP)
    assert page.evaluate(IS_UNTOUCHED)


def test_the_policy_would_stop_markup_that_slipped_through(visit, server):
    for path in ("/", "/annotate"):
        page = visit(server.url + path)
        broken = page.evaluate("""async () => {
          const broken = new Set();
          addEventListener("securitypolicyviolation", (event) => broken.add(event.effectiveDirective));
          try { document.body.innerHTML = "<b>markup</b>"; } catch {}
          document.body.setAttribute("style", "color: red");
          document.body.appendChild(document.createElement("script")).append("window.ran = 1");
          await fetch("data:,elsewhere").catch(() => {});
          while (!broken.has("connect-src")) await new Promise(requestAnimationFrame);
          return [...broken];
        }""")
        assert {"require-trusted-types-for", "style-src-attr", "connect-src"} <= set(broken)
        assert page.evaluate("!window.ran && !document.querySelector('b')")


def test_the_pages_call_only_the_service_and_put_no_token_in_an_address(admin, visit, server, project_id):
    admin.create(project_id, PEOPLE, ENDLESS)
    link = admin.create_link(project_id, "ann")
    page, requests, complaints = visit("about:blank"), [], []
    page.on("request", lambda request: requests.append(request))
    page.on("console", lambda message: "Content Security" in message.text and complaints.append(message.text))
    page.goto(link["url"])
    pair_on(page)
    page.goto(f"{server.url}/#/projects/{project_id}?token={link['token']}")
    expect(page.get_by_text("That is not the admin token")).to_be_visible()
    page.get_by_label("Admin token").fill(server.token)
    page.keyboard.press("Enter")
    expect(page.get_by_text("among 12 rows")).to_be_visible()

    assert not complaints
    assert "token" not in page.url
    for request in requests:
        assert request.url.startswith(server.url)
        assert not request.headers.get("referer")
        assert link["token"] not in request.url
        assert server.token not in request.url
