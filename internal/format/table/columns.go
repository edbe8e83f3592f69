package table

import (
	"github.com/flowd-engine/flowd/internal/format/unit"
	"github.com/flowd-engine/flowd/network"
)

// This file lists the columns of each kind of table. A new one is an entry here, and a field of record for what it says.

var (
	supplyColumn = column{
		names: "supply netsupply angebot offre oferta", numeric: true, measure: unit.Amount, ofNode: true,
		read: func(f field, r *record) (err error) {
			r.supply, err = f.orZero()
			return err
		},
		phrases: phrases(
			periodWords+`(node|site|plant|available|max|maximum)?(supply|supplies)(quantity|qty|amount|available|`+
				`limit)?`+measureWords,
			`supplydemand`),
	}
	demandColumn = column{
		names: "demand bedarf nachfrage demande demanda", numeric: true, measure: unit.Amount, ofNode: true,
		read: func(f field, r *record) (err error) {
			r.demand, err = f.orZero()
			return err
		},
		phrases: phrases(periodWords + `(node|site|customer|net|forecast)?demands?(quantity|qty|amount|forecast)?` +
			measureWords),
	}
	commodityColumn = column{
		names: "commodity product", phrases: phrases(`(commodity|product)` + labelWords),
		needs: needsCommodities, ofNode: true, read: readCommodity,
	}
	periodColumn = column{
		names: "period month week day", needs: needsPeriods, ofNode: true, read: readPeriod,
		phrases: phrases(`(time|planning)?(period|month|week)(name|id|no|number|start|starting|commencing|beginning|ending)?`),
	}
	// In a table of nodes or at the edge of a matrix, more words can only mean a supply or a demand.
	siteSupply = supplyColumn.guessing(
		periodWords + `(` + goodsWords + `|qty|quantity)?(available|availability|stock|onhand|inventory|production|output)` +
			`(capacity|quantity|qty)?` + measureWords)
	siteDemand = demandColumn.guessing(
		periodWords + `(` + goodsWords + `|qty|quantity)?(required|requirements?|needs?|needed|orders?|ordered|forecast|` +
			`consumption)` +
			`(quantity|qty)?` + measureWords)
)

func (c column) guessing(patterns ...string) column {
	c.guesses = phrases(patterns...)
	return c
}

// The columns of a table of arcs that the code refers to. Those after them need no constant.
const (
	arcFrom = iota
	arcTo
	arcCost
	arcCapacity
	arcLower
	arcSupply
	arcDemand
	arcBreaks
	arcOneWay
	arcCommodity
	arcYield
	arcLoss
	arcB
	arcPower
	arcPeriod
	arcLeadTime
)

// arcColumns are those of a table of arcs.
var arcColumns = []column{
	arcFrom: {
		names: "from source src tail origin start fromnode startnode initnode u", loose: "source start u", needed: true,
		phrases: phrases(`(ship|ships|shipped|lane)?(from|origin|orig|source)`+placeWords,
			`von|quelle|origine|origen|desde|depart`),
		guesses: phrases(`(`+senderWords+`|worker|employee|person|agent|driver)`+labelWords, `(node|site|city)(1|a)`),
	},
	arcTo: {
		names: "to target dst dest head destination end sink tonode endnode termnode v", loose: "target end v", needed: true,
		phrases: phrases(`(ship|ships|shipped|deliver|lane)?(to|destination|dest|target)`+placeWords,
			`nach|ziel|destino|vers|arrivee`),
		guesses: phrases(`(`+receiverWords+`|task|job|project|shift)`+labelWords, `(node|site|city)(2|b)`),
	},
	arcCost: {
		names: "cost weight unitcost costperunit costs", loose: "weight", numeric: true, measure: unit.Price, read: readCost,
		phrases: phrases(
			arcWords+`(per)?(unit)?`+carriageWords+`?costs?`+perUnitWords,
			`(transport|stuck|fracht)?kosten((pro|je)\w+)?|cout(unitaire)?|cost[eo](unitario)?`),
		guesses: phrases(
			arcWords+`(unit)?`+carriageWords+`?(rate|price|tariff|charge|fee|freight)s?`+perUnitWords,
			`(usd|eur|gbp|chf)(per)?`+goodsWords, `(distance|length)(in)?(km|miles)?|km|miles`, gainWords),
		anyGoods: phrases(arcWords + carriageWords + `?(cost|rate|price|tariff|charge|fee|freight)s?per(?P<goods>\pL+)`),
	},
	arcCapacity: {
		names: "capacity cap upper upperbound ub max maxflow maximum", numeric: true, measure: unit.Amount,
		read: func(f field, r *record) (err error) {
			r.arc.Upper, r.arc.Uncapacitated, err = f.limit()
			return err
		},
		phrases: phrases(
			`(max|maximum|upper)`+periodWords+arcWords+periodWords+amountWords+measureWords,
			periodWords+`(available)?`+arcWords+periodWords+`(flow|`+carriageWords+
				`)?(capacity|capacities|cap)(max|maximum|limit)?`+measureWords,
			`(flow|volume|lane)(limit|max)|kapazitat|kapazitaet|capacite|capacidad`),
		guesses:  phrases(periodWords + arcWords + `limit` + measureWords),
		anyGoods: phrases(`max(imum)?` + periodWords + `(?P<goods>\pL+?s)` + measureWords),
	},
	arcLower: {
		names: "lower lowerbound low lb min minflow minimum", numeric: true, measure: unit.Amount,
		read: func(f field, r *record) (err error) {
			r.arc.Lower, err = f.orZero()
			return err
		},
		phrases: phrases(
			`(min|minimum|lower)`+periodWords+arcWords+`(`+amountWords+`|commitment)`+measureWords,
			`(flow|capacity|cap|volume|contract)(min|minimum)`),
	},
	arcSupply:    supplyColumn,
	arcDemand:    demandColumn,
	arcBreaks:    {names: "breaks", read: readBreaks},
	arcOneWay:    {names: "oneway isoneway", read: readDirected},
	arcCommodity: commodityColumn,
	arcYield:     {names: "yield", phrases: phrases(`yield(pct|percent)`), numeric: true, read: readYield},
	arcLoss:      {names: "loss", phrases: phrases(`loss(pct|percent)`), numeric: true, read: readLoss},
	arcB:         {names: "b", needs: needsTrips, read: readB},
	arcPower:     {names: "power", needs: needsTrips, read: readPower},
	arcPeriod:    periodColumn,
	arcLeadTime: {
		names: "leadtime", label: network.ColumnLeadTime, needs: needsPeriods, read: readLeadTime,
		phrases: phrases(`(lead|transit)times?(in)?(period|minute|hour|day|week|month|quarter|year)?s?`),
	},
	{names: "directed isdirected", read: readDirected},
	{names: "undirected isundirected bidirectional twoway bothways", read: readUndirected},
	{names: "quadratic quadraticcost", numeric: true, read: readQuadratic},
}

const (
	nodeLabel = iota
	nodeSupply
	nodeDemand
	nodeCapacity
	nodeCost
	nodeCommodity
	nodePeriod
	nodeProductionCost
	nodePenalty
	nodeStorage
	nodeHoldingCost
	nodeOpeningStock
)

// nodeColumns are those of a table of nodes.
var nodeColumns = []column{
	nodeLabel: {
		names: "node site name location id code", needed: true,
		phrases: phrases(`(`+siteWords+`|source|origin|destination)s?`+labelWords, `standort|ort|knoten|lieu|nom|nombre|sitio`),
	},
	nodeSupply: siteSupply,
	nodeDemand: siteDemand,
	nodeCapacity: {
		names: "capacity throughput cap", numeric: true, measure: unit.Amount,
		read: func(f field, r *record) (err error) {
			r.throughput.Capacity, r.throughput.Uncapacitated, err = f.limit()
			return err
		},
		phrases: phrases(
			`(max|maximum)?`+periodWords+`(node|site|hub|depot|warehouse|dc|handling|inbound|throughput)?(capacity|`+
				`throughput|cap)`+
				`(limit|max)?`+measureWords,
			`kapazitat|kapazitaet|durchsatz|capacite|capacidad`),
	},
	nodeCost: {
		names: "cost handling", numeric: true, measure: unit.Price,
		read: func(f field, r *record) (err error) {
			r.throughput.Cost, err = f.orZero()
			return err
		},
		phrases:  phrases(`(unit|variable)?(costs?|handling(costs?|fees?|charges?|rate)?|throughputcosts?)` + perUnitWords),
		anyGoods: phrases(`(handling|(handling)?(cost|fee|charge)s?)per(?P<goods>\pL+)`),
	},
	nodeCommodity: commodityColumn,
	nodePeriod:    periodColumn,
	nodeProductionCost: {
		names: "productioncost", label: network.ColumnProductionCost, numeric: true, measure: unit.Price,
		read:     readProductionCost,
		phrases:  phrases(`(unit|variable)?productioncosts?` + perUnitWords),
		anyGoods: phrases(`productioncosts?per(?P<goods>\pL+)`),
	},
	nodePenalty: {
		names: "penalty", numeric: true, measure: unit.Price, read: readPenalty,
		phrases:  phrases(`(unit|shortage|shortfall|stockout|lostsales?|unmetdemand)?penalty(costs?)?` + perUnitWords),
		anyGoods: phrases(`penaltyper(?P<goods>\pL+)`),
	},
	nodeStorage: {
		names: "storage", numeric: true, measure: unit.Amount, needs: needsPeriods, read: readStorage,
		phrases: phrases(`(max|maximum)?storage(capacity|cap|limit|space)?`+measureWords,
			`(max|maximum)(stock|inventory)`+measureWords, `(stock|inventory)(limit|max)`+measureWords),
	},
	nodeHoldingCost: {
		names: "holdingcost holding", label: network.ColumnHoldingCost, numeric: true, measure: unit.Price,
		needs: needsPeriods, read: readHoldingCost,
		phrases: phrases(periodWords + `(unit|stock|inventory)?(holding|storage|carrying)costs?` + perUnitWords +
			`((per)?(period|month|week|day))?`),
	},
	nodeOpeningStock: {
		names: "openingstock", label: network.ColumnOpeningStock, numeric: true, measure: unit.Amount,
		needs: needsPeriods, read: readOpeningStock,
		phrases: phrases(`(opening|initial|starting|beginning)(stock|inventory)` + measureWords),
	},
}

const (
	tripOrigin = iota
	tripDestination
	tripAmount
)

// tripColumns are those of a table of trips.
var tripColumns = []column{
	tripOrigin:      {names: "origin from source", phrases: arcColumns[arcFrom].phrases, needed: true},
	tripDestination: {names: "destination to dest target sink", phrases: arcColumns[arcTo].phrases, needed: true},
	tripAmount: {
		names: "amount trips demand", numeric: true, measure: unit.Amount, needed: true,
		phrases: phrases(periodWords + `(amount|trips|demand|qty|quantity|volume)` + measureWords),
	},
}

const (
	processFrom = iota
	processAction
	processTo
	processProbability
	processReward
	processCost
	processDone
)

// processColumns are those of a decision process.
var processColumns = []column{
	processFrom: {
		names: "idstatefrom statefrom fromstate state from", needed: true,
		phrases: phrases(`(current|start|source|from)?state(id|name)?`),
	},
	processAction: {names: "idaction action", needed: true, phrases: phrases(`action(id|name|taken)`)},
	processTo: {
		names: "idstateto stateto tostate nextstate next to", needed: true,
		phrases: phrases(`(next|new|end|target|successor|to)state(id|name)?`),
	},
	processProbability: {
		names: "probability prob p", numeric: true, needed: true, phrases: phrases(`(transition)?prob(ability|abilities)?`),
	},
	processReward: {
		names: "reward", numeric: true, measure: unit.Price,
		phrases: phrases(`(immediate|expected|step)?rewards?` + currencyWords),
	},
	processCost: {
		names: "cost", numeric: true, measure: unit.Price, phrases: phrases(`(immediate|expected|step)?costs?` + currencyWords),
	},
	processDone: {
		names: "done", phrases: phrases(`(is|episode)?(dones?|terminals?|terminated|terminates|ends|ended|final)(state|flag)?`),
	},
}
