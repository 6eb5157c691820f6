"""A baseline of our own: the same arithmetic as the crate, vectorised over bands and targets."""

import numpy as np

import job
from job import Array, centred

DELAYS = 5
COMPONENTS = 8


def scatter(x: Array) -> Array:
    return x @ x.mT


def gev(a: Array, b: Array, count: int) -> Array:
    """The leading filters, as rows."""
    root = np.linalg.inv(np.linalg.cholesky(b))
    return np.asarray(np.linalg.eigh(root @ a @ root.mT)[1][..., -count:].mT @ root)


def by_target() -> Array:
    """Targets, trials, bands, channels, samples."""
    trials = centred(job.sub_bands(job.CALIBRATION[np.argsort(job.LABELS)]))
    return trials.reshape(len(job.REFERENCES), -1, *trials.shape[1:])


def bases() -> Array:
    return np.asarray(np.linalg.qr(centred(job.REFERENCES).mT)[0])


def etrca() -> job.Predict:
    trials = by_target()
    templates = trials.mean(axis=1)
    filters = gev(scatter(templates), scatter(trials).mean(axis=1), 1)[:, :, 0]
    metric = np.einsum("kbc,kbd->bcd", filters, filters)
    expected = metric @ templates
    expected /= np.sqrt((expected * templates).sum(axis=(2, 3), keepdims=True))
    rows = expected.swapaxes(0, 1).reshape(len(metric), len(templates), -1)

    def predict(epoch: Array) -> int:
        z = centred(job.sub_bands(epoch))
        lengths = np.sqrt((metric * scatter(z)).sum(axis=(1, 2)))
        return int(np.argmax((job.WEIGHTS / lengths) @ (rows @ z.reshape(len(z), -1, 1))[..., 0]))

    return predict


def cca() -> job.Predict:
    references = bases()

    def predict(epoch: Array) -> int:
        z = np.linalg.qr(centred(job.sub_bands(epoch)).mT)[0].mT
        squares = np.linalg.eigvalsh(scatter(z[:, None] @ references))[..., -1]
        return int(np.argmax(job.WEIGHTS @ np.sqrt(squares)))

    return predict


def delayed(x: Array) -> Array:
    padded = np.concatenate([x, np.zeros((*x.shape[:-1], DELAYS))], axis=-1)
    return np.concatenate(
        [padded[..., delay : delay + job.WINDOW] for delay in range(DELAYS + 1)], axis=-2
    )


def tdca() -> job.Predict:
    basis, trials = bases()[:, None], delayed(by_target())
    templates = trials.mean(axis=1)
    residuals = trials - templates[:, None]
    means = np.concatenate([templates, templates @ basis @ basis.mT], axis=-1)
    within = (scatter(residuals) + scatter(residuals @ basis[:, None])).mean(axis=(0, 1))
    filters = gev(scatter(means - means.mean(axis=0)).mean(axis=0), within, COMPONENTS)
    expected = filters @ means
    expected /= np.linalg.norm(expected, axis=(2, 3), keepdims=True)
    folded = expected[..., : job.WINDOW] + expected[..., job.WINDOW :]

    def predict(epoch: Array) -> int:
        z = filters @ delayed(centred(job.sub_bands(epoch)))
        energies = (z**2).sum(axis=(1, 2)) + ((z @ basis) ** 2).sum(axis=(2, 3))
        return int(
            np.argmax(np.einsum("kbct,bct->kb", folded, z) / np.sqrt(energies) @ job.WEIGHTS)
        )

    return predict


job.serve(etrca=etrca, cca=cca, tdca=tdca)
