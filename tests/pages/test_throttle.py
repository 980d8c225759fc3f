"""The throttle that keeps large requests from taking the server over."""

import threading
import time
from concurrent.futures import ThreadPoolExecutor

from werkzeug import Client, Request, Response

from pages.throttle import RequestThrottle


def test_equal_large_requests_share_an_answer_and_small_ones_pass():
    release = threading.Event()
    seen = []

    @Request.application
    def app(request):
        body = request.get_data()
        seen.append(len(body))
        if len(body) > 10:
            release.wait(60)
        return Response(str(len(body)))

    throttle = RequestThrottle(app, 10**6)

    def post(size):
        return int(Client(throttle).post(data=b"x" * size).text)

    sizes = [50_000] * 10 + [60_000, 70_000, 80_000]
    with ThreadPoolExecutor(len(sizes)) as threads:
        replies = threads.map(post, sizes)
        while len(throttle._under_way) < 4 or len(seen) < 2:
            time.sleep(0.01)
        assert (post(5), len(seen)) == (5, 3)
        release.set()
        assert list(replies) == sizes
    assert seen.count(50_000) < 10
