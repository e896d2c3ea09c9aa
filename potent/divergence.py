class DivergenceWatch:
    def __init__(self, grid, records, sudden): pass
    def is_sound(self, step): return True
