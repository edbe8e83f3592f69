package table

import (
	"github.com/flowd-engine/flowd/internal/format"
	"github.com/flowd-engine/flowd/internal/format/grid"
)

// The parts of headings. They list what is allowed, since an unknown word may change the
// meaning: a fixed cost, a cost per km and a used capacity are not the columns they resemble.
const (
	senderWords   = `plant|factory|mill|works|supplier|vendor|warehouse|depot|dc|hub|port`
	receiverWords = `customer|client|store|shop|market|outlet|retailer|warehouse|depot|dc|hub`
	siteWords     = `node|site|location|loc|city|town|facility|place|point|station|terminal|` + senderWords + `|` + receiverWords
	labelWords    = `(name|id|code|no|number)?`
	placeWords    = `(` + siteWords + `)?` + labelWords
	arcWords      = `(arc|edge|lane|link|route|pipe|line|truck)?`
	amountWords   = `(flow|capacity|cap|quantity|qty|volume|amount|shipment|throughput|limit|bound|` + grid.GoodsWords + `)`
	periodWords   = `(total|hourly|daily|weekly|monthly|quarterly|annual|yearly)?`
	measureWords  = `((in)?` + grid.GoodsWords + `)?((per)?(hour|hr|h|day|d|week|wk|month|mo|quarter|year|yr))?`
	currencyWords = `((in)?(usd|eur|gbp|chf|jpy|cny|inr|cad|aud|sek|nok|dkk|pln|dollars|euros|pounds))?`
	perUnitWords  = currencyWords + `((per)?` + grid.GoodsWords + `(shipped|moved|handled)?)?` + currencyWords
	carriageWords = `(shipping|shipment|transport|transportation|freight|haulage|delivery|variable)`
	gainWords     = `(unit)?(profit|gain|margin|revenue|benefit|score|value)s?` + perUnitWords
)

var gainHeading = phrases(gainWords)

// notGoods matches what a cost or a limit may be measured in, and a flow is not.
var notGoods = format.NewPattern(`km|kilomet|mile|meter|metre|hour|minute|day|week|month|quarter|year|annum|period|time|` +
	`trip|stop|lane|route|order|shipment|deliver|cost|price|rate|charge|fee|loss|transit|delay|` +
	`^(mi|m|h|hrs?|mins?|secs?|seconds|d|wk|mo|yr|leg|run|hops)$`)

var (
	supplyColumn = column{
		names: "supply netsupply angebot offre oferta", numeric: true,
		phrases: phrases(
			periodWords+`(node|site|plant|available|max|maximum)?(supply|supplies)(quantity|qty|amount|available|`+
				`limit)?`+measureWords,
			`supplydemand`),
	}
	demandColumn = column{
		names: "demand bedarf nachfrage demande demanda", numeric: true,
		phrases: phrases(periodWords + `(node|site|customer|net|forecast)?demands?(quantity|qty|amount|forecast)?` +
			measureWords),
	}
	// In a table of nodes or at the edge of a matrix, more words can only mean a supply or a demand.
	siteSupply = supplyColumn.guessing(
		periodWords + `(` + grid.GoodsWords + `|qty|quantity)?(available|availability|stock|onhand|inventory|production|output)` +
			`(capacity|quantity|qty)?` + measureWords)
	siteDemand = demandColumn.guessing(
		periodWords + `(` + grid.GoodsWords + `|qty|quantity)?(required|requirements?|needs?|needed|orders?|ordered|forecast|` +
			`consumption)` +
			`(quantity|qty)?` + measureWords)
)

func (c column) guessing(patterns ...string) column {
	c.guesses = phrases(patterns...)
	return c
}

// The columns of a table of arcs.
const (
	arcFrom = iota
	arcTo
	ArcCost
	arcCapacity
	arcLower
	arcSupply
	arcDemand
	arcQuadratic
	arcBreaks
)

// ArcColumns are those of a table of arcs.
var ArcColumns = []column{
	arcFrom: {
		names: "from source src tail origin start fromnode startnode u", loose: "source start u", needed: true,
		phrases: phrases(`(ship|ships|shipped|lane)?(from|origin|orig|source)`+placeWords,
			`von|quelle|origine|origen|desde|depart`),
		guesses: phrases(`(`+senderWords+`|worker|employee|person|agent|driver)`+labelWords, `(node|site|city)(1|a)`),
	},
	arcTo: {
		names: "to target dst dest head destination end sink tonode endnode v", loose: "target end v", needed: true,
		phrases: phrases(`(ship|ships|shipped|deliver|lane)?(to|destination|dest|target)`+placeWords,
			`nach|ziel|destino|vers|arrivee`),
		guesses: phrases(`(`+receiverWords+`|task|job|project|shift)`+labelWords, `(node|site|city)(2|b)`),
	},
	ArcCost: {
		names: "cost weight unitcost costperunit costs", loose: "weight", numeric: true,
		phrases: phrases(
			arcWords+`(per)?(unit)?`+carriageWords+`?costs?`+perUnitWords,
			`(transport|stuck|fracht)?kosten((pro|je)\w+)?|cout(unitaire)?|cost[eo](unitario)?`),
		guesses: phrases(
			arcWords+`(unit)?`+carriageWords+`?(rate|price|tariff|charge|fee|freight)s?`+perUnitWords,
			`(usd|eur|gbp|chf)(per)?`+grid.GoodsWords, `(distance|length)(in)?(km|miles)?|km|miles`, gainWords),
		anyGoods: phrases(arcWords + carriageWords + `?(cost|rate|price|tariff|charge|fee|freight)s?per(?P<goods>\pL+)`),
	},
	arcCapacity: {
		names: "capacity cap upper upperbound ub max maxflow maximum", numeric: true,
		phrases: phrases(
			`(max|maximum|upper)`+periodWords+arcWords+periodWords+amountWords+measureWords,
			periodWords+`(available)?`+arcWords+periodWords+`(flow|`+carriageWords+
				`)?(capacity|capacities|cap)(max|maximum|limit)?`+measureWords,
			`(flow|volume|lane)(limit|max)|kapazitat|kapazitaet|capacite|capacidad`),
		guesses:  phrases(periodWords + arcWords + `limit` + measureWords),
		anyGoods: phrases(`max(imum)?` + periodWords + `(?P<goods>\pL+?s)` + measureWords),
	},
	arcLower: {
		names: "lower lowerbound low lb min minflow minimum", numeric: true,
		phrases: phrases(
			`(min|minimum|lower)`+periodWords+arcWords+`(`+amountWords+`|commitment)`+measureWords,
			`(flow|capacity|cap|volume|contract)(min|minimum)`),
	},
	arcSupply:    supplyColumn,
	arcDemand:    demandColumn,
	arcQuadratic: {names: "quadratic quadraticcost", numeric: true},
	arcBreaks:    {names: "breaks"},
}

const (
	nodeLabel = iota
	nodeSupply
	nodeDemand
	nodeCapacity
	nodeCost
)

// NodeColumns are those of a table of nodes.
var NodeColumns = []column{
	nodeLabel: {
		names: "node site name location id code", needed: true,
		phrases: phrases(`(`+siteWords+`|source|origin|destination)s?`+labelWords, `standort|ort|knoten|lieu|nom|nombre|sitio`),
	},
	nodeSupply: siteSupply,
	nodeDemand: siteDemand,
	nodeCapacity: {
		names: "capacity throughput cap", numeric: true,
		phrases: phrases(
			`(max|maximum)?`+periodWords+`(node|site|hub|depot|warehouse|dc|handling|inbound|throughput)?(capacity|`+
				`throughput|cap)`+
				`(limit|max)?`+measureWords,
			`kapazitat|kapazitaet|durchsatz|capacite|capacidad`),
	},
	nodeCost: {
		names: "cost handling", numeric: true,
		phrases:  phrases(`(unit|variable)?(costs?|handling(costs?|fees?|charges?|rate)?|throughputcosts?)` + perUnitWords),
		anyGoods: phrases(`(handling|(handling)?(cost|fee|charge)s?)per(?P<goods>\pL+)`),
	},
}
