"""Server time of one drag update on Explore: the whole request, for several numbers of users."""

import time

import numpy as np

from app import server
from idma_core import load_preset

TARGET_MS = 20


def main() -> None:
    client = server.test_client()
    base = load_preset("case-3")
    rng = np.random.default_rng(0)
    print(f"users  gesture  median ms  95% ms   (target for three users: {TARGET_MS} ms)")
    for users in (3, 16, 64, 256):
        chosen = np.arange(users) % 3
        scenario = base.replace(
            users=[base.users[k] for k in chosen], path=base.vertices[:, chosen]
        )
        for gesture in ("vertex", "rate"):
            times = []
            for x in rng.random(100):
                if gesture == "vertex":
                    action = {"op": "drag_vertex", "index": 1, "to": {0: x, 1: 1 - x}}
                else:
                    action = {"op": "drag_bar", "user": 0, "rate": (0.3 + x / 4) / users}
                body = {"workspace": {"scenario": scenario.to_json()}, "action": action}
                start = time.perf_counter()
                reply = client.post("/_idma/preview", json=body)
                times.append(1000 * (time.perf_counter() - start))
                assert "traces" in reply.get_json()
            print(
                f"{users:5}  {gesture:7}  {np.median(times):9.1f}  {np.quantile(times, 0.95):6.1f}"
            )


if __name__ == "__main__":
    main()
