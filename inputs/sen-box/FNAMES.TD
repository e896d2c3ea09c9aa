box.pcf
box.rcf
