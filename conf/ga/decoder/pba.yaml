# The paper's second decoder alone.
_target_: evo.PaperDecoder
_partial_: true
methods: [PBA]
