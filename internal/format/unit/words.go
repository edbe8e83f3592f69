package unit

import (
	"cmp"
	"maps"
	"slices"
	"strings"
	"unicode"
)

// synonyms maps each spelling, in lower case, to the first of its group. Commas part the groups, and bars the spellings.
func synonyms(groups string) map[string]string {
	names := map[string]string{}
	for group := range strings.SplitSeq(groups, ",") {
		spellings := strings.Split(group, "|")
		for _, spelling := range spellings {
			names[strings.ToLower(spelling)] = spellings[0]
		}
	}
	return names
}

const anyGoods = "units"

var (
	// A megawatt and a megawatt hour agree, since a network of power is usually that of one hour.
	goodsNames = synonyms(anyGoods + "|unit|item|piece|pc,pallet,case,crate,carton,box,bag,barrel|bbl,drum,container,TEU," +
		"truck|truckload|load,t|ton|tonne|mt,kt,kg|kilogram|kilo,g|gram,lb,cwt,l|litre|liter,hl,ml,gallon|gal,m3," +
		"kW|kWh,MW|MWh,GW|GWh,kbps,Mbps|mbit,Gbps|gbit")
	shortNouns = []string{"unit", "item", "case", "box", "bag", "drum", "load", "lb"}

	periods          = synonyms("second|sec|s,minute|min,hour|hr|h,day|d,week|wk,month|mo,quarter,year|yr|annum")
	periodAdjectives = map[string]string{
		"hourly": "hour", "daily": "day", "weekly": "week", "monthly": "month", "quarterly": "quarter",
		"yearly": "year", "annual": "year",
	}
	scales = synonyms("thousand|k|000|1000,million|mn,cent|pence")

	currencies = synonyms("$|dollar|dollars,USD|US$,€|EUR|euro|euros,£|GBP,CHF|Fr,¥,JPY|円,CNY|RMB|元,₹|INR|Rs,CAD|C$|CA$," +
		"AUD|A$|AU$,NZD|NZ$,SGD|S$|SG$,HKD|HK$,MXN|MX$,BRL|R$,kr,SEK,NOK,DKK,PLN|zł,CZK|Kč,HUF,ZAR,₩|KRW,₺|TRY,฿|THB," +
		"₪|ILS,₽|RUB,₱|PHP,₫|VND,₦|NGN,AED,SAR,QAR,MYR,IDR,TWD,RON,ARS,CLP,COP,EGP,KES,PKR")
	sharedSigns = map[string]string{"$": "USD CAD AUD NZD SGD HKD MXN TWD ARS CLP COP", "kr": "SEK NOK DKK", "¥": "JPY CNY"}
)

// currencyOf returns the currency that a word in lower case names, or "".
func currencyOf(word string) string {
	if strings.ContainsFunc(word, func(r rune) bool { return unicode.Is(unicode.Sc, r) }) {
		return cmp.Or(currencies[word], word)
	}
	return currencies[word]
}

// GoodsPattern matches, in lower case, a unit in which goods are counted.
var GoodsPattern = "(" + strings.Join(slices.Sorted(maps.Keys(goodsNames)), "|") + "|boxe)s?"

// CodePattern matches, in lower case, the code of a currency.
var CodePattern = strings.Join(slices.DeleteFunc(slices.Sorted(maps.Keys(currencies)), isNoCode), "|")

func isNoCode(word string) bool {
	return len(word) != 3 || strings.Trim(word, "abcdefghijklmnopqrstuvwxyz") != ""
}
