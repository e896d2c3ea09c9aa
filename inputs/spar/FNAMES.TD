spar.pcf
spar.rcf
