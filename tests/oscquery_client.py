#!/usr/bin/env python3
"""Tries Lumadeck's mDNS and OSCQuery with public clients. It is run by hand, as root, on Linux:

    pip install python-oscquery websocket-client
    tests/rig unshare --net python3 tests/oscquery_client.py target/debug/lumadeck

It makes a network of its own inside that namespace, so nothing is multicast outside.
"""

import contextlib
import json
import os
import signal
import socket
import subprocess
import sys
import tempfile
import time

import websocket
from pythonosc.osc_message import OscMessage
from pythonosc.udp_client import SimpleUDPClient
from pythonoscquery.osc_query_browser import OSCQueryBrowser
from pythonoscquery.osc_query_client import OSCQueryClient

HOST, PORT = "10.0.0.1", 9000


def wait_for(what, probe):
    deadline = time.monotonic() + 120
    while not (found := probe()):
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(0.2)
    return found


def is_listening():
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", PORT)) == 0


@contextlib.contextmanager
def lumadeck(osc):
    with tempfile.TemporaryDirectory() as home:
        line = [sys.argv[1], "--audio", "none", "--size", "64x36", "--osc", osc]
        show = subprocess.Popen(line, env={**os.environ, "LUMADECK_HOME": home}, start_new_session=True)
        try:
            wait_for("the port", is_listening)
            yield
        finally:
            os.killpg(show.pid, signal.SIGKILL)
            wait_for("the port to close", lambda: not is_listening())


def methods(node):
    return [node] if node.value else [leaf for child in node.contents for leaf in methods(child)]


assert not subprocess.check_output(["ip", "-4", "address"]), "run this under `unshare --net`"
for line in ("link set lo up", "link add near type veth peer far", f"address add {HOST}/24 dev near",
             "link set near up", "link set far up"):
    subprocess.run(["ip", *line.split()], check=True)
browser = OSCQueryBrowser()

with lumadeck(str(PORT)):
    time.sleep(5)
    assert not browser.get_discovered_oscquery(), "a port on loopback was announced"

with lumadeck(f"0.0.0.0:{PORT}"):
    wait_for("the OSC announcement", browser.get_discovered_osc)
    client = OSCQueryClient(wait_for("the OSCQuery announcement", browser.get_discovered_oscquery)[0])
    info = client.get_host_info()
    wait_for("a scene", lambda: client.query_node("/deck/a/macro/1"))
    print(f"found {info.name} at {info.osc_ip}:{info.osc_port}, with {len(methods(client.query_node()))} controls")

    stream = websocket.create_connection(f"ws://{info.osc_ip}:{info.osc_port}", timeout=120)
    stream.send(json.dumps({"COMMAND": "LISTEN", "DATA": "/mix/crossfade"}))
    osc = SimpleUDPClient(info.osc_ip, info.osc_port)
    osc.send_message("/mix/crossfade", 0.25)
    wait_for("the value", lambda: isinstance(got := stream.recv(), bytes) and OscMessage(got).params == [0.25])
    assert client.query_node("/mix/crossfade").value == [0.25]

    osc.send_message("/deck/a/next", None)
    while stream.recv() != '{"COMMAND":"PATH_CHANGED","DATA":"/deck/a/macro"}':
        pass
browser.zc.close()
print("passed")
