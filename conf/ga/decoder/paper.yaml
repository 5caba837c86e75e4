# The paper's: the cheaper plan of PBD and PBA.
_target_: evo.PaperDecoder
_partial_: true
