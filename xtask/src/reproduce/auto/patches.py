"""Prints 20,000 colour patches of 8 x 8 pixels from scikit-learn's two photographs, as JSON rows."""

import json

from sklearn.datasets import load_sample_images
from sklearn.feature_extraction.image import extract_patches_2d


def main() -> None:
    images = load_sample_images().images
    parts = [extract_patches_2d(image, (8, 8), max_patches=10_000, random_state=1) for image in images]
    print(json.dumps([patch.ravel().tolist() for part in parts for patch in part]))


if __name__ == "__main__":
    main()
