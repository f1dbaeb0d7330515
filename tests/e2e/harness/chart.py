"""Renders the chart with a real Helm, and runs its pods' containers as local processes."""

import json
import os
import re
import socket
from pathlib import Path

import yaml

from harness.project import DORIA, ROOT, Json, run

CHART = ROOT / "helm"
IMAGE_PACKS = "/usr/share/doria/packs"


class Release:
    def __init__(self, helm: str, values: Json, name: str = "doria") -> None:
        output = run(helm, "template", name, CHART, "--values=-", stdin=json.dumps(values)).stdout
        self.objects: list[Json] = [each for each in yaml.safe_load_all(output) if each]

    def of_kind(self, kind: str) -> dict[str, Json]:
        """By role."""
        return {
            each["metadata"]["labels"]["app.kubernetes.io/component"]: each
            for each in self.objects
            if each["kind"] == kind
        }

    def pods(self) -> dict[str, Json]:
        owners = self.of_kind("Deployment") | self.of_kind("Job")
        return {role: owner["spec"]["template"]["spec"] for role, owner in owners.items()}


def containers(pod: Json) -> list[Json]:
    return [*pod.get("initContainers", []), *pod["containers"]]


def variables(container: Json) -> dict[str, str]:
    return {each["name"]: each["value"] for each in container["env"]}


def free_port() -> int:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return int(probe.getsockname()[1])


def volume_files(volume: Json, release: Release, secrets: Json) -> dict[str, str]:
    if "configMap" in volume:
        maps = {
            each["metadata"]["name"]: each["data"] for each in release.of_kind("ConfigMap").values()
        }
        sources = [(maps, volume["configMap"])]
    else:
        sources = [
            (secrets, each["secret"]) for each in volume.get("projected", {}).get("sources", [])
        ]
    return {
        item["path"]: store[source["name"]][item["key"]]
        for store, source in sources
        for item in source["items"]
    }


class Process:
    """A container's words and variables. Only its mounts and listening addresses are moved."""

    def __init__(
        self, release: Release, pod: Json, container: Json, secrets: Json, folder: Path
    ) -> None:
        self._moved = {IMAGE_PACKS: str(ROOT / "rules/packs")}
        self.addresses = {port["name"]: self._listen(port) for port in container.get("ports", [])}
        volumes = {volume["name"]: volume for volume in pod["volumes"]}
        for mount in container["volumeMounts"]:
            self._mount(mount, volume_files(volumes[mount["name"]], release, secrets), folder)

        commands = folder / "bin"
        commands.mkdir(parents=True)
        (commands / "doria").symlink_to(DORIA)
        self.command = [word.replace("$$", "$") for word in container.get("command", [str(DORIA)])]
        self.arguments = [self._localise(word) for word in container["args"]]
        self.settings = {name: self._localise(text) for name, text in variables(container).items()}
        self.settings["PATH"] = f"{commands}:{os.environ['PATH']}"

    def _listen(self, port: Json) -> str:
        address = self._moved[f"0.0.0.0:{port['containerPort']}"] = f"127.0.0.1:{free_port()}"
        return address

    def _mount(self, mount: Json, files: dict[str, str], folder: Path) -> None:
        self._moved[mount["mountPath"]] = str(folder / mount["name"])
        for name, content in files.items():
            path = folder / mount["name"] / name
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(content)
            path.chmod(0o400)

    def _localise(self, text: str) -> str:
        starts = "|".join(map(re.escape, self._moved))
        return re.sub(f"^({starts})", lambda found: self._moved[found[0]], text.replace("$$", "$"))
