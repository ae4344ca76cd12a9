"""Linear state-space models, structural models and the particle filter (chapter 18)."""

from tscourse.statespace.model import StateSpace
from tscourse.statespace.particles import ParticleEstimates, particle_filter
from tscourse.statespace.results import KalmanEstimates, States
from tscourse.statespace.structural.fit import fit_structural
from tscourse.statespace.structural.result import StructuralFit

__all__ = [
    "KalmanEstimates",
    "ParticleEstimates",
    "StateSpace",
    "States",
    "StructuralFit",
    "fit_structural",
    "particle_filter",
]
