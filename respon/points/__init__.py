"""Named points on the bodies: their motion, the water beside them, and what follows in a sea."""
