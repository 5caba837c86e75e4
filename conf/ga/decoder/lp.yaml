# The lots and routes of PBD and PBA, with the best quantities for them. It is far slower.
_target_: evo.LPDecoder
_partial_: true
