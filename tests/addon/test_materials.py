from itertools import combinations

import bpy
from blender_helpers import reopen, run


def generate(photo, material):
    return run(bpy.ops.texloom.synthesize, exemplar=photo.name, width=32, height=32, material=material)[0]


def base_color(material):
    return material.node_tree.nodes["Principled BSDF"].inputs["Base Color"].links[0].from_node


def test_users_nodes_stay_and_repeats_add_none(photo):
    material = bpy.context.object.active_material
    nodes = material.node_tree.nodes
    own = nodes.new("ShaderNodeTexImage")
    own.image, own.location = photo, (-400, 300)
    material.node_tree.links.new(own.outputs["Color"], nodes["Principled BSDF"].inputs["Base Color"])
    before = {node.name: tuple(node.location) for node in nodes}

    generate(photo, "ACTIVE")
    count = len(nodes)
    second = generate(photo, "ACTIVE")
    assert base_color(material).image == second and len(nodes) == count
    assert own.image == photo and all(tuple(nodes[name].location) == place for name, place in before.items())
    ours = [node for node in nodes if node.parent]
    assert all(abs(a.location.x - b.location.x) > max(a.width, b.width) for a, b in combinations(ours, 2))
    assert all(node.parent.location.x + node.location.x + node.width < own.location.x for node in ours)


def test_a_node_that_the_user_took_over_is_left_alone(photo):
    generate(photo, "ACTIVE")
    material = bpy.context.object.active_material
    taken = base_color(material)
    taken.image = photo
    made = generate(photo, "ACTIVE")
    assert taken.image == photo and base_color(material).image == made
    assert base_color(material).location != taken.location


def test_a_new_material_does_not_lose_the_old_one(photo, tmp_path):
    name = generate(photo, "NEW").name
    reopen(tmp_path / "scene.blend")
    assert base_color(bpy.context.object.active_material).image.name == name
    assert "Material" in bpy.data.materials


def test_image_only_leaves_materials_alone(photo):
    generate(photo, "NONE")
    assert len(bpy.context.object.active_material.node_tree.nodes) == 2


def test_an_object_without_uvs_gets_box_projection(photo):
    layers = bpy.context.object.data.uv_layers
    layers.remove(layers[0])
    generate(photo, "ACTIVE")
    assert bpy.context.object.active_material.texloom_projection == "BOX"


def test_an_emptied_material_gets_a_shader(photo):
    material = bpy.context.object.active_material
    material.node_tree.nodes.clear()
    made = generate(photo, "ACTIVE")
    assert base_color(material).image == made
    assert material.node_tree.get_output_node("ALL").inputs["Surface"].is_linked


def test_without_a_mesh_the_material_is_still_kept(photo):
    bpy.context.view_layer.objects.active = bpy.data.objects["Light"]
    assert bpy.data.materials[generate(photo, "ACTIVE").name].use_fake_user
