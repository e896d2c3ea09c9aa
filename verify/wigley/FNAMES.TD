wigley.pcf
wigley.rcf
