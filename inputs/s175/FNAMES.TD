s175.pcf
s175.rcf
