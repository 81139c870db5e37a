"""The general-purpose rival: OR-Tools CP-SAT, each problem modelled as a practised user would."""
