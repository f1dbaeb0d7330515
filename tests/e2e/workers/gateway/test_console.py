"""The console in headless Chromium. One fleet and one browser serve all the tests."""

import re
import shutil
import uuid

import pytest
from playwright.sync_api import expect, sync_playwright

from harness.builders import account_condition, transfer, velocity_pack, with_details, write_json
from harness.fleet import new_fleet
from harness.gateway import FLOW, Client, Gateway, Issuer
from harness.packs import measuring, rule
from harness.project import STARTER_PACK
from harness.waiting import WAIT_LIMIT_SECONDS

MARKUP = "<img src=x onerror=alert(1)><b>Eve</b>"
ATTACKS = "/v1/simulations/attacks"
ISSUER = Issuer()
BROWSER_FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--disable-background-networking",
    "--disable-component-update",
]

expect.set_options(timeout=WAIT_LIMIT_SECONDS * 1000)


@pytest.fixture(scope="module")
def shared(servers, tmp_path_factory):
    with new_fleet(servers, tmp_path_factory.mktemp("console"), partitions=1) as fleet:
        fleet.doria("config", "apply", STARTER_PACK)
        fleet.start("all")
        yield fleet


@pytest.fixture(scope="module")
def gateway(shared):
    return Gateway(shared, "--allow-simulations")


@pytest.fixture(scope="module")
def guarded(shared):
    """With authentication, and without simulations."""
    (shared.folder / "public.pem").write_text(ISSUER.public_pem)
    return Gateway(shared, f"--auth-public-key-file={shared.folder / 'public.pem'}")


@pytest.fixture(scope="module")
def browser():
    path = shutil.which("chromium")
    assert path, "chromium is not on the PATH; run deploy/install-packages e2e"
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=BROWSER_FLAGS)


@pytest.fixture
def errors():
    """What the page logged. A test that expects something takes it out."""
    logged = []
    yield logged
    assert logged == []


@pytest.fixture
def page(browser, errors):
    page = browser.new_page()
    page.on("console", lambda entry: entry.type == "error" and errors.append(entry.text))
    page.on("pageerror", lambda error: errors.append(str(error)))
    yield page
    page.close()


def visit(page, gateway, view, query=""):
    return page.goto(f"{gateway.address}/console{query}#/{view}")


def region(page, name):
    return page.get_by_role("region", name=name, exact=True)


def pay_from_jakarta(page, gateway, fields):
    visit(page, gateway, "try")
    page.get_by_role("button", name="Jakarta").press("Enter")
    for label, value in fields.items():
        page.get_by_label(label, exact=True).fill(value)
    page.get_by_label("Amount").press("Enter")
    expect(page.locator(".banner .badge")).to_have_text("BLOCK")


def sign_in(page, token):
    page.get_by_label("Access token").fill(token)
    page.keyboard.press("Enter")


def test_a_jakarta_payment_is_blocked_with_its_reason(page, gateway):
    pay_from_jakarta(page, gateway, {"Debtor's account": "jakarta", "Amount": "1234567.5"})
    expect(page.locator(".cause")).to_have_text("Made in a high-risk zone (Jakarta)")

    page.get_by_role("link", name="Open the whole verdict").press("Enter")
    page.wait_for_url(re.compile("#/verdicts/"))
    page.reload()
    expect(page.get_by_role("heading", level=1)).to_contain_text("1,234,567.5")
    rule = region(page, "Typologies").get_by_role("row").filter(has_text="903@1.0.0")
    expect(rule).to_contain_text(re.compile(r"\.01.*high-risk zone.*400"))
    expect(region(page, "Recent payments").locator("circle")).to_have_count(1)

    page.get_by_role("link", name="Places").press("Enter")
    expect(region(page, "Jakarta")).to_contain_text("high risk")
    expect(region(page, "Jakarta").locator(".dot.BLOCK").first).to_be_attached()
    expect(region(page, "Denpasar")).to_contain_text("medium risk")


def test_the_alerts_of_a_velocity_attack_arrive(page, gateway):
    visit(page, gateway, "try")
    page.get_by_role("button", name=re.compile("^velocity")).click()
    caught = page.locator(".row").filter(has_text="velocity")
    # Of its twelve payments, the fifth to the ninth alert and the rest are blocked.
    expect(caught.locator(".ALERT")).to_have_count(5)
    expect(caught.locator(".BLOCK")).to_have_count(3)

    page.get_by_role("link", name="Live").click()
    expect(page.locator(".tile.ALERT strong")).to_have_text("5")
    page.get_by_label("Decision", exact=True).select_option("BLOCK")
    expect(caught).to_have_count(3)

    page.get_by_role("button", name="Pause").click()
    gateway.call("POST", f"{ATTACKS}/velocity")
    expect(page.locator(".tile.ALERT strong")).to_have_text("10")
    assert caught.count() == 3
    page.get_by_role("button", name="Resume").click()
    expect(caught).to_have_count(6)


def test_markup_is_shown_as_text(page, gateway):
    fields = {"Debtor": MARKUP, "Remittance text": MARKUP, "Debtor's account": "markup"}
    pay_from_jakarta(page, gateway, fields)
    expect(page.locator(".row").first).to_contain_text(MARKUP)
    page.locator(".row").first.click()
    expect(region(page, "Payment").get_by_text(MARKUP, exact=True)).to_have_count(2)
    assert page.locator("main img").count() == 0
    policy = gateway.call("GET", "/console").headers["Content-Security-Policy"]
    assert "default-src 'none'" in policy
    assert "unsafe" not in policy


def test_the_configuration_is_a_tree_beside_the_conditions(page, gateway):
    account = {"id": "frozen", "schmeNm": {"prtry": "ACCT"}}
    account["agt"] = {"finInstnId": {"clrSysMmbId": {"mmbId": "bank"}}}
    block = {"evtTp": ["all"], "condTp": "overridable-block", "prsptv": "both", "acct": account}
    block |= {"condRsn": "Court order", "usr": "ana", "forceCret": True}
    block["xprtnDtTm"] = "2090-01-01T00:00:00.000Z"
    gateway.call("POST", f"{FLOW}/account", json=block)

    visit(page, gateway, "configuration")
    page.locator("summary", has_text="901@1.0.0").press("Enter")
    expect(page.get_by_role("row").filter(has_text=".03")).to_contain_text(re.compile("10 or.*400"))
    expect(region(page, "Conditions in force")).to_contain_text("Court order")


@pytest.fixture
def tenant(shared):
    """A tenant of its own, whose map judges transfers and does not list EFRuP."""
    name = uuid.uuid4().hex
    pack = measuring(rule("901", maxQueryRange=60_000))
    shared.doria("config", "apply", pack.write(shared.folder / name, name))
    return name


@pytest.mark.parametrize(
    ("account", "bank"),
    [
        ({"Id": {"Othr": {"Id": "1001"}}}, {}),
        (
            {"Id": {"Othr": {"Id": "1001", "Issr": "0001"}}},
            {"BICFI": "DORIKENA", "ClrSysMmbId": {"MmbId": "112233"}},
        ),
        ({"Prxy": {"Tp": {"Cd": "TELE"}, "Id": "+254700000001"}}, {"BICFI": "DORIKENAXXX"}),
    ],
    ids=["no bank", "member ID and branch", "proxy"],
)
def test_a_verdict_shows_its_accounts_payments(account, bank, page, gateway, tenant):
    for number in range(2):
        message = with_details(transfer(number), DbtrAcct=account, DbtrAgt={"FinInstnId": bank})
        verdict = gateway.submit(message, wait="30s", tenantId=tenant)["evaluation"]
    visit(page, gateway, f"verdicts/{verdict['report']['evaluationID']}", f"?tenantId={tenant}")
    expect(region(page, "Recent payments").locator("circle")).to_have_count(2)


def test_a_block_that_the_map_does_not_apply_is_pointed_out(page, gateway, shared, tenant):
    file = write_json(shared.folder / "block.json", account_condition("overridable-block", "amina"))
    shared.doria("conditions", "add", "--tenant", tenant, file)
    verdict = gateway.submit(transfer(1), wait="30s", tenantId=tenant)["evaluation"]
    visit(page, gateway, f"verdicts/{verdict['report']['evaluationID']}", f"?tenantId={tenant}")
    expect(page.locator(".banner")).to_contain_text("the map does not apply it")
    page.get_by_role("link", name="Configuration").click()
    expect(region(page, "Conditions in force")).to_contain_text("does not list EFRuP for pacs.008")


def test_the_feed_is_filtered_by_a_typology_or_an_iban_as_people_write_them(page, gateway, shared):
    shared.doria("config", "apply", velocity_pack(shared.folder, tenant="feed", alert_at=2))
    ibans = ["GB33BUKB20201555555555", "gb33\u00a0bukb20201555555555", "DE89370400440532013000"]
    for number, iban in enumerate(ibans):
        message = with_details(transfer(number), DbtrAcct={"Id": {"IBAN": iban}})
        gateway.submit(message, wait="30s", tenantId="feed")
    visit(page, gateway, "live", "?tenantId=feed")
    page.get_by_label("Decision", exact=True).select_option("")
    expect(page.locator(".row")).to_have_count(3)
    for label, text, count in (
        ("Account", "GB33 BUKB 2020 1555 5555 55", 2),
        ("Typology", "velocity", 1),
    ):
        page.get_by_label(label, exact=True).fill(text)
        page.get_by_label(label, exact=True).blur()
        expect(page.locator(".row")).to_have_count(count)


def test_no_view_is_wider_than_a_phone(page, gateway):
    page.set_viewport_size({"width": 360, "height": 700})
    pay_from_jakarta(page, gateway, {"Debtor": "W" * 100, "Debtor's account": "narrow"})
    verdict = page.get_by_role("link", name="Open the whole").get_attribute("href")[2:]
    views = {"try": ".row", verdict: ".stem", "live": ".line", "places": ".dot"}
    for view, drawn in {**views, "configuration": ".leaf"}.items():
        visit(page, gateway, view)
        expect(page.locator(drawn).first).to_be_attached()
        assert page.evaluate("() => document.documentElement.scrollWidth") == 360, view


def test_a_hidden_tab_asks_for_nothing(page, gateway):
    hide = """hidden => {
        Object.defineProperty(document, "hidden", {value: hidden, configurable: true});
        document.dispatchEvent(new Event("visibilitychange"));
    }"""
    page.clock.install()
    visit(page, gateway, "configuration")
    expect(page.locator(".leaf")).to_have_count(10)
    asked = []
    page.on("request", lambda request: asked.append(request.url))
    page.evaluate(hide, True)
    page.get_by_role("link", name="Live").click()
    expect(region(page, "Alerts")).to_be_visible()
    page.clock.run_for(60_000)
    assert [url for url in asked if "/v1/" in url] == []
    page.evaluate(hide, False)
    expect(page.locator(".tile")).to_have_count(6)


def test_a_token_is_asked_for_and_not_kept(page, guarded, errors):
    visit(page, guarded, "live")
    sign_in(page, ISSUER.token("DEFAULT", []))
    expect(page.get_by_role("alert")).to_have_text([re.compile("lacks GET_V1_GETREPORT")] * 2)
    page.get_by_role("button", name="Sign out").click()

    token = ISSUER.token("newcomer", ["GET_V1_GETREPORTBYMSGID"])
    sign_in(page, token)
    expect(region(page, "Alerts")).to_contain_text("No recent verdict matches")
    assert token not in page.url
    assert page.evaluate("() => localStorage.length + sessionStorage.length") == 0
    assert page.context.cookies() == []
    page.get_by_role("link", name="Try it").click()
    expect(region(page, "Try it is off")).to_contain_text("--allow-simulations")
    errors[:] = [error for error in errors if "status of 401" not in error]


def test_the_server_refuses_simulations_unless_they_are_allowed(gateway, guarded):
    privileged = Client(guarded.address, ISSUER.token("DEFAULT", ["POST_V1_SIMULATIONS"]))
    for path in ("attacks/velocity", "messages/transfer", "messages/status"):
        refusal = privileged.call("POST", f"/v1/simulations/{path}", 404, json={})
        assert "--allow-simulations" in refusal.text
    for name in ("normal", "all", "unknown"):
        gateway.call("POST", f"{ATTACKS}/{name}", 404)
    for name in ("missing.js", "..%2Fopenapi.json"):
        gateway.call("GET", f"/console/{name}", 404)
