"""The Debian package and the Compose file."""

import gzip
import re

import pytest
import yaml

from harness.project import DORIA, ROOT, parse_lines, run

BUILD = ROOT / "build"


@pytest.fixture(scope="module")
def package(tmp_path_factory):
    folder = tmp_path_factory.mktemp("package")
    run("cpack", "--config", BUILD / "CPackConfig.cmake", "-B", folder)
    (path,) = folder.glob("doria_*.deb")
    return path


@pytest.fixture(scope="module")
def prefix(package):
    run("dpkg-deb", "--extract", package, package.parent / "root")
    return package.parent / "root/usr"


def test_the_package_depends_on_libraries_and_time_zones(package):
    depends = run("dpkg-deb", "--field", package, "Depends").stdout
    assert {"librdkafka1", "libpq5", "tzdata"} <= set(re.findall(r"[\w.+-]+", depends))


def test_the_packaged_binary_blocks_an_attack_with_a_packaged_pack(prefix):
    doria, pack = prefix / "bin/doria", prefix / "share/doria/packs/starter"
    attack = run(doria, "simulate", "velocity").stdout
    verdicts = run(doria, "replay", "--config", pack, "--format=json", "-", stdin=attack).stdout
    assert "BLOCK" in {verdict["decision"] for verdict in parse_lines(verdicts)}
    assert (prefix / "share/doria/schemas/evaluation.avsc").is_file()


def test_the_man_page_has_every_command_with_its_options(prefix):
    doria = prefix / "bin/doria"
    page = gzip.decompress((prefix / "share/man/man1/doria.1.gz").read_bytes()).decode()
    sections = dict(part.split("\n", 1) for part in page.replace("\\-", "-").split("\n.SS ")[1:])
    assert {"replay", "config apply", "worker"} <= sections.keys()
    for command, section in sections.items():
        help_text = run(doria, *command.split(), "--help").stdout
        flags = re.findall(r"^  (?:-\w, )?(--[\w-]+)", help_text, re.MULTILINE)
        assert flags == re.findall(r"^\.B (?:-\w, )?(--[\w-]+)", section, re.MULTILINE)


def test_compose_uses_only_roles_and_variables_that_exist():
    services = yaml.safe_load((ROOT / "deploy/compose.yaml").read_text())["services"]
    ours = [service for service in services.values() if service["image"] == "doria:local"]
    assert ours
    help_text = run(DORIA, "worker", "--help").stdout
    for service in ours:
        assert set(service["environment"]) <= set(re.findall(r"DORIA_\w+", help_text))
        if service["command"][0] == "worker":
            assert service["command"][1] in re.findall(r"\w+", help_text.splitlines()[0])
