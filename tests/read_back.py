"""Reads the files that it is given with other people's readers, and prints what they find as JSON."""

import json
import sys
from pathlib import Path

import lib3mf
import numpy as np
import trimesh
from PIL import Image


def of_3mf(path):
    model = lib3mf.get_wrapper().CreateModel()
    reader = model.QueryReader("3mf")
    reader.SetStrictModeActive(True)
    reader.ReadFromFile(str(path))
    objects, names = model.GetObjects(), []
    while objects.MoveNext():
        found = objects.GetCurrentObject()
        assert not found.IsMeshObject() or model.GetMeshObjectByID(found.GetResourceID()).IsValid(), path
        names.append(found.GetName())
    box = model.GetOutbox()
    return {"names": names, "size": np.subtract(box.MaxCoordinate[:], box.MinCoordinate[:]).tolist()}


def of_mesh(path):
    mesh = trimesh.load_scene(path, process=False).to_mesh()
    assert np.isfinite(mesh.vertices).all(), path
    return {"size": mesh.extents.tolist(), "low": mesh.bounds[0].tolist()}


def of_picture(path):
    with Image.open(path) as picture:
        picture.load()
        return {"size": picture.size}


READERS = {".3mf": of_3mf, ".png": of_picture, ".json": lambda path: {"keys": list(json.loads(path.read_text()))}}
print(json.dumps({name: READERS.get(Path(name).suffix, of_mesh)(Path(name)) for name in sys.argv[1:]}))
