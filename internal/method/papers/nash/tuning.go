package nash

// gamma is the paper's γ, which scales the step and must be between 0 and 2. The value is a
// judgement, with no recorded benchmark. The paper's ρ is 1 here, since the program is scaled.
const gamma = 1.5
