"""Mean second-order forces in regular waves."""
