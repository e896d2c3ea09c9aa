cylinder.pcf
cylinder.rcf
