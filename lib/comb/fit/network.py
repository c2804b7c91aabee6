# SPDX-License-Identifier: LGPL-2.1-or-later
"""The network of ../network.h in floating point, and its training."""
from dataclasses import dataclass
from typing import Callable

import numpy as np
from numpy.random import Generator

from pictures import Array

WEIGHT_ONE, BIAS_ONE = 1 << 12, 1 << 9
LARGEST_INPUT, LARGEST_SUM = 32, 512
BATCH = 1536
QUIET = 4e-6  # a squared error that no one sees
HARM = 4
POWER = 0.75  # of the squared error; under 1, so that easy areas come out clean

# From gains and bases: the chroma, and its derivative by each gain.
Blend = Callable[[Array, Array], tuple[Array, Array]]


@dataclass
class Cells:
    """Examples, one along the first axis of each array. Along the second, features are of the
    places whose gains are averaged."""
    even: Array
    odd: Array
    bases: Array
    wanted: Array
    weight: Array
    to_beat: Array  # a squared error; to do worse counts at least HARM times as much

    def __getitem__(self, index: slice | np.ndarray) -> "Cells":
        return Cells(*(part[index] for part in vars(self).values()))


class Network:
    """Each layer is even weights, odd weights and biases. Mirroring an input negates its odd
    features, and with them the odd gains."""

    def __init__(self, rng: Generator, widths: list[tuple[int, int]]):
        self.layers = []
        for (even_in, odd_in), (even_out, odd_out) in zip(widths, widths[1:]):
            even = rng.standard_normal((even_in, even_out), np.float32) / even_in ** 0.5 / 2
            odd = rng.standard_normal((odd_in, odd_out), np.float32) / odd_in ** 0.5 / 2
            self.layers.append([even - even.mean(0), odd, np.full(even_out, 0.5, np.float32)])
        for part in self.layers[-1]:
            part *= 0.1

    def forward(self, even: Array, odd: Array) -> tuple[Array, Array, list[tuple[Array, ...]]]:
        """The gains, those of each place before they are limited, and what `backward` needs."""
        places = even.shape[1]
        even, odd = np.vstack(list(even.swapaxes(0, 1))), np.vstack(list(odd.swapaxes(0, 1)))
        trace: list[tuple[Array, ...]] = []
        for even_weights, odd_weights, bias in self.layers:
            total, difference = even @ even_weights + bias, odd @ odd_weights
            if len(trace) == len(self.layers) - 1:
                break
            one, other = np.maximum(total + difference, 0), np.maximum(total - difference, 0)
            trace.append((even, odd, one, other))
            even, odd = (one + other) / 2, (one - other) / 2
        raw = np.hstack([total, difference])
        return np.mean(np.split(raw.clip(-1, 1), places), 0), raw, trace + [(even, odd)]

    def backward(self, trace: list[tuple[Array, ...]], slope: Array) -> list[Array]:
        by_even, by_odd = np.hsplit(slope, [len(self.layers[-1][2])])
        slopes: list[Array] = []
        for (even_weights, odd_weights, _), (even, odd, *halves) in zip(self.layers[::-1],
                                                                        trace[::-1]):
            if halves:
                one = (by_even + by_odd) / 2 * (halves[0] > 0)
                other = (by_even - by_odd) / 2 * (halves[1] > 0)
                by_even, by_odd = one + other, one - other
            slopes[:0] = even.T @ by_even, odd.T @ by_odd, np.ones(len(even), np.float32) @ by_even
            by_even, by_odd = by_even @ even_weights.T, by_odd @ odd_weights.T
        return slopes

    def train(self, rng: Generator, cells: Cells, blend: Blend, steps: int, rate: float) -> None:
        """Adam, with a rate that falls to nothing."""
        parts = [part for layer in self.layers for part in layer]
        means, squares = ([np.zeros_like(part) for part in parts] for _ in range(2))
        for step in range(steps):
            start = rng.integers(len(cells.weight) - BATCH)
            batch = cells[start:start + BATCH]
            gains, raw, trace = self.forward(batch.even, batch.odd)
            chroma, by_gain = blend(gains, batch.bases)
            error = chroma - batch.wanted
            size = np.einsum("nj,nj->n", error, error) / error.shape[1]
            harm = size / batch.to_beat
            weight = np.where(harm > 1, HARM * harm ** (1 - POWER), 1) * batch.weight
            error *= (weight * (size + QUIET) ** (POWER - 1))[:, None]
            slope = np.tile(np.einsum("nj,nkj->nk", error, by_gain), (batch.even.shape[1], 1))
            # A gain at its limit is only ever drawn back.
            slope *= np.where(np.abs(raw) <= 1, 1, np.float32(0.1) * (raw * slope > 0))
            pace = rate * min(1, (step + 1) / 100) * (1 - step / steps)
            for part, by, mean, square in zip(parts, self.backward(trace, slope), means, squares):
                mean += 0.1 * (by - mean)
                square += 0.01 * (by * by - square)
                part -= pace * mean / (np.sqrt(square / (1 - 0.99 ** (step + 1))) + 1e-9)
                if part.ndim == 2:
                    part.clip(-1.99, 1.99, out=part)

    def integers(self) -> list[int]:
        """In the order in which ../network.h reads them."""
        for even, odd, bias in self.layers:
            sums = np.hstack([LARGEST_INPUT * abs(even).sum(0) + abs(bias),
                              LARGEST_INPUT * abs(odd).sum(0)])
            assert sums.max() < LARGEST_SUM, "these weights could overflow a sum"
        columns = [(np.vstack([bias * BIAS_ONE, even * WEIGHT_ONE]), odd * WEIGHT_ONE)
                   for even, odd, bias in self.layers]
        parts = [np.vstack(layer).T for layer in columns[:-1]] + [half.T for half in columns[-1]]
        return [round(float(value)) for part in parts for value in part.ravel()]
