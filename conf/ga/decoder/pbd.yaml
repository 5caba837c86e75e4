# The paper's first decoder alone.
_target_: evo.PaperDecoder
_partial_: true
methods: [PBD]
