"""Log F0 as a sum of linguistic layers: the bias additive model (docs/additive-f0.md)."""

from paluku_trainer.additive.contours import layer_contours
from paluku_trainer.additive.layers import fit_additive_pitch, is_layered, leaf_counts, tree_sizes

__all__ = ["fit_additive_pitch", "is_layered", "layer_contours", "leaf_counts", "tree_sizes"]
