package mdp

const (
	// defaultMaxDelay comes from the benchmark in docs/decision-processes.md.
	defaultMaxDelay = 0
	// mostAutoDelay is the finite bound that Tseng's theorem needs, under max-delay auto.
	mostAutoDelay = 16
	// transitionsPerBlock is the least work that repays a block's exchange of messages. It is a judgement.
	transitionsPerBlock = 1 << 15
	// firstTarget is the fraction of the tolerance at which a point is first tried. The rest
	// leaves room for the rounding that the checker's bound adds.
	firstTarget = 0.9
	// targetShrink divides the target each time that a point falls short.
	targetShrink = 8
)
