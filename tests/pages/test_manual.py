import re
from urllib.parse import urljoin

from app import server
from pages.manual import DOCS


def test_every_link_and_picture_of_the_served_manual_leads_somewhere():
    client = server.test_client()
    assert "First steps" in client.get("/manual/").text
    pages = {f"/manual/{file.name}": None for file in DOCS.glob("*.md")}
    pages = {address: client.get(address).text for address in pages}
    for address, text in pages.items():
        for link in re.findall(r'(?:href|src)="([^"]+)"', text):
            if link.startswith(("https:", "data:", "../")):
                continue
            target, _, anchor = urljoin(address, link).partition("#")
            if target in pages:
                assert not anchor or f'id="{anchor}"' in pages[target], f"{address}: {link}"
            else:
                with client.get(target) as reply:
                    assert reply.status_code == 200, f"{address}: {link}"


def test_nothing_but_the_manual_is_served():
    client = server.test_client()
    for name in ("make_pictures.py", "../README.md", "../assets/style.css", "missing.md"):
        assert client.get(f"/manual/{name}").status_code == 404
