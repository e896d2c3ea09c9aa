hemisphere.pcf
hemisphere.rcf
