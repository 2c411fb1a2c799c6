"""Real vectors for the benchmark, from public models and from the packages that it installs."""

import ast
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import scipy
import sklearn
from huggingface_hub import hf_hub_download
from safetensors import safe_open
from sklearn.datasets import load_digits, load_sample_images
from sklearn.feature_extraction.image import extract_patches_2d
from sklearn.feature_extraction.text import TfidfVectorizer


def tokens(model: str, tensor: str = "word_embeddings.weight") -> Any:
    """A model's table of token embeddings."""
    with safe_open(hf_hub_download(model, "model.safetensors"), "np") as file:
        name = next(name for name in file.keys() if name.endswith(tensor))  # noqa: SIM118
        return file.get_tensor(name).astype(np.float32)


def patches() -> Any:
    """8 x 8 colour patches of scikit-learn's two photographs."""
    images = load_sample_images().images
    parts = [extract_patches_2d(image, (8, 8), max_patches=50_000, random_state=0) for image in images]
    return np.concatenate(parts).reshape(100_000, -1).astype(np.float32)


def sentences() -> list[str]:
    """The distinct sentences of the docstrings of SciPy and scikit-learn, in a fixed random order."""
    found = set()
    for path in (path for package in (scipy, sklearn) for path in Path(package.__file__).parent.rglob("*.py")):
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.Module | ast.ClassDef | ast.FunctionDef):
                text = " ".join((ast.get_docstring(node) or "").split())
                found.update(re.findall(r"[A-Z][a-z]+(?: [\w,'`()-]+){4,40}\.", text))
    return [str(sentence) for sentence in np.random.default_rng(0).permutation(sorted(found))]


def tf_idf(count: int | None) -> Any:
    return TfidfVectorizer().fit_transform(sentences()[:count])


def sentence_embeddings(count: int) -> Any:
    """The mean of MiniLM's outputs over each sentence, scaled to length 1."""
    import onnxruntime
    from tokenizers import Tokenizer

    model = "Xenova/all-MiniLM-L6-v2"
    tokenizer = Tokenizer.from_file(hf_hub_download(model, "tokenizer.json"))
    tokenizer.no_padding()
    session = onnxruntime.InferenceSession(hf_hub_download(model, "onnx/model.onnx"))

    def embed(sentence: str) -> Any:
        ids = np.array([tokenizer.encode(sentence).ids])
        inputs = {"input_ids": ids, "attention_mask": np.ones_like(ids), "token_type_ids": np.zeros_like(ids)}
        return session.run(None, inputs)[0][0].mean(axis=0)

    rows = np.array([embed(sentence) for sentence in sentences()[:count]], np.float32)
    return rows / np.linalg.norm(rows, axis=1, keepdims=True)


DATA: dict[str, Callable[[], Any]] = {
    "MiniLM tokens": lambda: tokens("sentence-transformers/all-MiniLM-L6-v2"),
    "Multilingual tokens": lambda: tokens("sentence-transformers/paraphrase-multilingual-MiniLM-L12-v2"),
    "GPT-2 tokens": lambda: tokens("distilbert/distilgpt2", "wte.weight"),
    "DistilBERT tokens": lambda: tokens("distilbert/distilbert-base-uncased"),
    "Sentence embeddings": lambda: sentence_embeddings(3000),
    "Image patches": patches,
    "Digits": lambda: load_digits().data.astype(np.float32),
    "Few sentences, TF-IDF": lambda: tf_idf(3000),
    "All sentences, TF-IDF": lambda: tf_idf(None),
    "Uniform points": lambda: np.random.default_rng(0).random((1_000_000, 2)),
}
