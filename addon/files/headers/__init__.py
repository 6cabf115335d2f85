"""What a file says about itself and Blender ignores: orientation, profile, alpha, and its length."""
