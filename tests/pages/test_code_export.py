import io
import zipfile

import numpy as np

from idma_core import Scenario, User
from pages.match.code_export import codes_archive


def test_users_who_share_a_matrix_each_get_their_own_interleaver():
    scenario = Scenario(snr_db=0, users=[User(power=1, code="5g k=40 n=120")] * 17)
    archive = zipfile.ZipFile(io.BytesIO(codes_archive(scenario)))
    files = [np.load(io.BytesIO(archive.read(f"user-{user}.npz"))) for user in range(1, 18)]
    assert len({file["interleaver"].tobytes() for file in files}) == 17
    assert "H" not in files[16]
    assert not (files[0]["H"] @ files[16]["codeword"].astype(int) % 2).any()
    readme = archive.read("README.txt").decode()
    assert "user-17: H is that of user-1." in readme and "columns are punctured" in readme
