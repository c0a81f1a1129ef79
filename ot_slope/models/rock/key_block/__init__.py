"""Key blocks after Ohnishi and Nishiyama: from joint sets to each block's Pf and bolts."""
