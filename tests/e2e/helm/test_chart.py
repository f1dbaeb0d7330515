"""The Helm chart: what it renders, what it refuses, and real workers run as it describes them."""

import json
import os
import re
import tempfile
import time
from contextlib import closing, suppress
from pathlib import Path
from urllib.parse import urlsplit

import jwt
import kubernetes_validate
import pytest
import requests
import yaml
from confluent_kafka.admin import AdminClient

from harness.builders import TRANSFER, transfer, velocity_pack
from harness.chart import CHART, Process, Release, containers, variables
from harness.fleet import ROLES, Fleet
from harness.project import DORIA, ROOT, parse_lines, run
from harness.stack import private_stack
from harness.waiting import WAIT_LIMIT_SECONDS
from harness.web_servers import WebServer, self_signed
from harness.worker import Worker

MINIMAL = {"kafka": {"brokers": "kafka:9092"}, "database": {"url": "postgresql://doria@db/doria"}}
FULL = yaml.safe_load((ROOT / "tests/deploy/full-values.yaml").read_text())
MAY_SEND = "POST_V1_EVALUATE_ISO20022_PACS_008_001_10"
CUSTOM_KINDS = {"ScaledObject", "ServiceMonitor"}  # Kubernetes has no schema of these


@pytest.fixture(scope="module")
def helm():
    found = run(ROOT / "tests/deploy/helm-path", status=None)
    if found.returncode != 0:
        assert not os.environ.get("DORIA_TEST_REQUIRE_HELM"), "the chart checks need Helm"
        pytest.skip("the chart was not checked: install Helm, or run `make helm`")
    return found.stdout.strip()


@pytest.fixture(scope="module")
def full(helm):
    return Release(helm, FULL)


@pytest.mark.parametrize("values", [MINIMAL, FULL], ids=["minimal", "full"])
def test_it_passes_lint_and_the_schemas_of_kubernetes(helm, values):
    run(helm, "lint", "--strict", CHART, "--values=-", stdin=json.dumps(values))
    for each in Release(helm, values, name="a" * 53).objects:
        assert len(each["metadata"]["name"]) + len("keda-hpa-") <= 63
        if each["kind"] not in CUSTOM_KINDS:
            for version in ("1.27", "1.37"):
                kubernetes_validate.validate(each, version, strict=True)


def test_by_default_it_runs_the_four_stages_and_init(helm):
    release = Release(helm, MINIMAL)
    assert {each["kind"] for each in release.objects} == {
        "Deployment",
        "PodDisruptionBudget",
        "Job",
    }
    arguments = {role: [c["args"] for c in containers(pod)] for role, pod in release.pods().items()}
    assert arguments.pop("setup") == [["init", "--partitions=6"]]
    assert arguments == {role: [["worker", role]] for role in ROLES}


def test_every_pod_is_restricted(full):
    assert set(full.pods()) == {*ROLES, "gateway", "relay", "setup"}
    for pod in full.pods().values():
        assert pod["securityContext"]["runAsNonRoot"]
        assert not pod["automountServiceAccountToken"]
        assert not pod["enableServiceLinks"]
        for container in containers(pod):
            assert container["securityContext"]["readOnlyRootFilesystem"]
            assert container["securityContext"]["capabilities"] == {"drop": ["ALL"]}
            assert container["resources"]["limits"]["memory"]


def test_every_setting_in_the_schema_is_an_option_of_the_worker(full):
    schema = json.loads((CHART / "values.schema.json").read_text())
    help_text = " ".join(run(DORIA, "worker", "--help").stdout.split())
    known = set(re.findall(r"DORIA_\w+", help_text))
    takes_file = {f"{name}_FILE" for name in re.findall(r"(\w+), or with _FILE", help_text)}
    sections = [
        schema["properties"],
        *(schema["properties"][role]["properties"] for role in ("gateway", "relay")),
    ]
    groups = [
        schema["$defs"]["tuning"],
        *(each[key] for each in sections for key in ("settings", "secrets")),
    ]
    names = {name for group in groups for name in group.get("properties", {})}
    offered = {"DORIA_" + re.sub("([A-Z])", r"_\1", name).upper() for name in names}
    rendered = {
        name
        for pod in full.pods().values()
        for name in variables(pod["containers"][0])
        if name.startswith("DORIA_") and not name.startswith("DORIA_KAFKA_")
    }
    assert offered <= known
    assert rendered <= takes_file | known


def test_a_role_overrides_the_defaults_and_keeps_its_secrets_to_itself(full):
    deployments, pods = full.of_kind("Deployment"), full.pods()
    assert deployments["typology"]["spec"]["replicas"] == 0
    assert "typology" not in full.of_kind("PodDisruptionBudget")
    assert variables(pods["rules"]["containers"][0])["DORIA_CACHE_SIZE"] == "1GB"
    assert variables(pods["tadp"]["containers"][0])["DORIA_CACHE_SIZE"] == "256MB"
    assert pods["rules"]["containers"][0]["resources"]["requests"]["cpu"] == "250m"
    assert [role for role, pod in pods.items() if "case-management" in json.dumps(pod)] == ["relay"]


def test_kafka_properties_keep_their_spelling(full):
    found = variables(full.pods()["ingest"]["containers"][0])
    assert found["DORIA_KAFKA_FETCH_MAX_BYTES"] == "10000000"
    assert found["DORIA_KAFKA_LOG__LEVEL"] == "4"
    assert found["DORIA_KAFKA_SASL_USERNAME"] == "$$(doria)"


def test_autoscalers_take_over_the_replicas(full):
    keda, hpa = full.of_kind("ScaledObject"), full.of_kind("HorizontalPodAutoscaler")
    triggers = {role: each["spec"]["triggers"][0]["metadata"] for role, each in keda.items()}
    assert {role: (each["topic"], each["consumerGroup"]) for role, each in triggers.items()} == {
        "ingest": ("core.payments", "bank.ingest"),
        "rules": ("bank.rule-requests", "bank.rules"),
    }
    assert set(hpa) == {"tadp", "gateway", "relay"}
    for role, scaler in (keda | hpa).items():
        deployment = full.of_kind("Deployment")[role]
        assert scaler["spec"]["scaleTargetRef"]["name"] == deployment["metadata"]["name"]
        assert "replicas" not in deployment["spec"]


def test_selectors_find_the_right_pods(full):
    owners = full.of_kind("Deployment") | full.of_kind("Job")

    def selected(selector):
        labels = {
            role: each["spec"]["template"]["metadata"]["labels"] for role, each in owners.items()
        }
        return [role for role in labels if selector.items() <= labels[role].items()]

    assert selected(full.of_kind("Service")["gateway"]["spec"]["selector"]) == ["gateway"]
    for role, budget in full.of_kind("PodDisruptionBudget").items():
        assert selected(budget["spec"]["selector"]["matchLabels"]) == [role]
    for role in owners:
        policy = full.of_kind("NetworkPolicy")[role]["spec"]
        assert selected(policy["podSelector"]["matchLabels"]) == [role]
        ports = [rule["ports"][0]["port"] for rule in policy["ingress"]]
        assert ports == {"setup": [], "gateway": ["metrics", "http"]}.get(role, ["metrics"])
    monitored = full.of_kind("ServiceMonitor")["metrics"]["spec"]["selector"]["matchLabels"]
    assert monitored.items() <= full.of_kind("Service")["metrics"]["metadata"]["labels"].items()


@pytest.mark.parametrize(
    ("assignments", "complaint"),
    [
        ("kafka.brokers=", "set kafka.brokers"),
        ("database.url=", "set either database.url"),
        ("database.url=postgresql://doria:secret@db/doria", "database/url"),
        (r"kafka.properties.sasl\.password=secret", "sasl.password"),
        ("database.secrets.password.name=db", "key"),
        ("rules.replica=3", "replica"),
        ("settings.cashSize=1GB", "cashSize"),
        ("rules.settings.namespace=other", "namespace"),
        ("workers.terminationGracePeriodSeconds=19", "terminationGracePeriodSeconds"),
        ("settings.cacheSize=305MB", "rules.resources.limits.memory must be at least 770Mi"),
        ("rules.resources.limits.memory=0.7G", "at least 672Mi"),
        ("tadp.autoscaling.mode=hpa,tadp.autoscaling.minReplicas=7", "above maxReplicas"),
        (r"configuration.pack=starter,configuration.documents.network-map\.json=x", "not both"),
        (r"configuration.documents.rule/1\.json=x", "rule/1.json"),
        ("configuration.pack=starter,setup.enabled=false", "set setup.enabled"),
        ("gateway.enabled=true", "set gateway.secrets.authPublicKey"),
        ("relay.enabled=true", "set webhookAlertsUrl"),
    ],
)
def test_it_refuses_mistaken_values(helm, assignments, complaint):
    words = ("template", CHART, "--values=-", "--set", assignments)
    assert complaint in run(helm, *words, stdin=json.dumps(MINIMAL), status=1).stderr


def test_the_largest_cache_that_fits_is_accepted(helm):
    release = Release(helm, MINIMAL | {"settings": {"cacheSize": "304MB"}})
    assert variables(release.pods()["rules"]["containers"][0])["DORIA_CACHE_SIZE"] == "304MB"


def process(release, role, container, fleet, secrets=None):
    folder = Path(tempfile.mkdtemp(dir=fleet.folder))
    return Process(release, release.pods()[role], container, secrets or {}, folder)


def set_up(release, fleet, secrets=None, status=0):
    """Runs the setup job, of which the last container must end with `status`."""
    steps = containers(release.pods()["setup"])
    for container in steps:
        step = process(release, "setup", container, fleet, secrets)
        wanted = status if container is steps[-1] else 0
        result = run(*step.command, *step.arguments, settings=step.settings, status=wanted)
    return result


def documents(folder):
    return {str(path.relative_to(folder)): path.read_text() for path in folder.rglob("*.json")}


def test_an_upgrade_leaves_a_rollback_alone(helm, fleet, tmp_path):
    def upgrade(status=0, **configuration):
        values = {
            "kafka": {"brokers": fleet.brokers},
            "database": {"url": fleet.settings["DORIA_DATABASE_URL"]},
            "settings": {"namespace": fleet.namespace},
            "configuration": configuration,
        }
        set_up(Release(helm, values), fleet, status=status)
        listed = parse_lines(fleet.doria("config", "list", "--format=json").stdout)
        (active,) = [each["cfg"] for each in listed if each.get("active")]
        return active

    first = upgrade(pack="starter")
    assert first.startswith("starter@")
    assert upgrade(pack="laundering").startswith("laundering@")
    fleet.doria("config", "activate", first)
    assert upgrade(pack="laundering") == first
    assert upgrade(pack="laundering", activate="always").startswith("laundering@")

    own = documents(velocity_pack(tmp_path / "own", cfg="own"))
    assert upgrade(documents={path: json.loads(text) for path, text in own.items()}) == "own"
    fleet.doria("config", "activate", first)
    assert upgrade(documents=own) == first
    edited_in_place = documents(velocity_pack(tmp_path / "edited", cfg="own", block_at=9))
    assert upgrade(documents=edited_in_place, status=1) == first


def answers(url):
    with suppress(requests.ConnectionError):
        return requests.get(url, timeout=WAIT_LIMIT_SECONDS).ok
    return False


def start(release, fleet, secrets):
    """Starts a worker of each Deployment. Returns the addresses of each, once its probes pass."""
    addresses, probes = {}, []
    for role in release.of_kind("Deployment"):
        (container,) = release.pods()[role]["containers"]
        each = process(release, role, container, fleet, secrets)
        _, name, *flags = each.arguments
        fleet.workers.append(Worker(name, flags, each.settings, fleet.folder / f"{role}.log"))
        addresses[role] = each.addresses
        for kind in ("livenessProbe", "readinessProbe"):
            probe = container[kind]["httpGet"]
            probes.append(f"http://{each.addresses[probe['port']]}{probe['path']}")
    fleet.wait_until(lambda: all(map(answers, probes)), "the probes")
    return addresses


@pytest.fixture
def secure(helm, tmp_path):
    """The variables of a stack with TLS and SASL, and a fleet on it that is not yet set up."""
    with private_stack(secure=True) as stack:
        fleet = Fleet(stack.variables(), tmp_path)
        try:
            yield stack.variables(), fleet
            fleet.stop()
        finally:
            fleet.destroy()


@pytest.fixture
def receiver(tmp_path):
    with closing(WebServer(lambda _: (200, {}, {}), self_signed(tmp_path))) as server:
        yield server


def test_real_workers_run_as_the_chart_describes_them(helm, secure, receiver, tmp_path):
    stack, fleet = secure
    database = urlsplit(stack["DORIA_STACK_TLS_DATABASE_URL"])
    server = f"{database.hostname}:{database.port}{database.path}"
    token_key = run("openssl", "genrsa", "2048").stdout
    secrets = {
        "doria": {
            "kafka-password": stack["DORIA_STACK_PASSWORD"],
            "database-url": f"postgresql://{database.username}@{server}?sslmode=verify-full",
            "database-password": f"{database.password}\n",
            "authority": Path(stack["DORIA_STACK_CA_FILE"]).read_text(),
            "token-key": run("openssl", "rsa", "-pubout", stdin=token_key).stdout,
            "webhook-url": receiver.url,
            "webhook-authority": receiver.pem.read_text(),
            "webhook-token": "let-me-in",
        }
    }
    values = yaml.safe_load((ROOT / "tests/deploy/secure-values.yaml").read_text())
    values["kafka"]["brokers"] = stack["DORIA_STACK_PLAIN_BROKERS"]
    values["settings"] = {"namespace": fleet.namespace}
    values["configuration"] = {"documents": documents(velocity_pack(tmp_path / "own"))}
    release = Release(helm, values)
    set_up(release, fleet, secrets)
    addresses = start(release, fleet, secrets)

    claims = {"tenantId": "DEFAULT", "claims": [MAY_SEND], "exp": int(time.time()) + 600}
    headers = {"Authorization": f"Bearer {jwt.encode(claims, token_key, 'RS256')}"}
    url = f"http://{addresses['gateway']['http']}/v1/evaluate/iso20022/{TRANSFER}"
    assert requests.post(url, json=transfer(0)).status_code == 401
    for number in (1, 2, 3):
        requests.post(url, json=transfer(number), headers=headers).raise_for_status()

    fleet.wait_until(lambda: receiver.answered(200), "the alert")
    (delivery,) = receiver.answered(200)
    assert delivery.headers["Authorization"] == "Bearer let-me-in"
    assert b'"t3"' in delivery.body
    metrics = requests.get(f"http://{addresses['tadp']['metrics']}/metrics").text
    assert 'doria_evaluations_total{decision="ALERT"} 1' in metrics

    admin = AdminClient({"bootstrap.servers": fleet.brokers})
    for role in ROLES:
        trigger = release.of_kind("ScaledObject")[role]["spec"]["triggers"][0]["metadata"]
        (answer,) = admin.describe_consumer_groups([trigger["consumerGroup"]]).values()
        (member,) = answer.result().members
        assert {each.topic for each in member.assignment.topic_partitions} == {trigger["topic"]}
