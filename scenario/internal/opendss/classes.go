package opendss

import "strings"

// class describes one kind of element.
type class struct {
	// properties are in OpenDSS's order, which decides what an abbreviation or an unnamed value means.
	properties []string
	// complete says that no other property exists, so that any other is a misspelling.
	complete bool
	defaults device // nil if the class has no bearing on a power flow
}

const (
	reliability = " normamps emergamps faultrate pctperm repair"
	common      = " basefreq enabled like"
	conductorOf = " rdc rac runits gmrac gmrunits radius radunits normamps emergamps diam seasons ratings capradius like"
	cableOf     = " epsr inslayer diains diacable" + conductorOf
	thermal     = " xscarray thermal n m flrise hsrise %loadloss %noloadloss normhkva emerghkva"
	protection  = "monitoredobj monitoredterm switchedobj switchedterm "
	position    = " delay action normal state" + common
)

func closed(properties string, defaults device) class {
	return class{strings.Fields(properties), true, defaults}
}

// open is a class to which versions of OpenDSS keep adding properties.
func open(properties string, defaults device) class {
	return class{strings.Fields(properties), false, defaults}
}

var classes = func() map[string]class {
	all := map[string]class{
		"line": closed(`bus1 bus2 linecode length phases r1 x1 r0 x0 c1 c0 rmatrix xmatrix cmatrix switch rg xg rho geometry units
			spacing wires earthmodel cncables tscables b1 b0 seasons ratings linetype epsrmedium heightoffset heightunit conductors`+
			reliability+common, newLine()),
		"linecode": closed(`nphases r1 x1 r0 x0 c1 c0 units rmatrix xmatrix cmatrix basefreq`+reliability+
			` kron rg xg rho neutral b1 b0 seasons ratings linetype like`, newLineCode()),
		"linegeometry": closed(`nconds nphases cond wire x h units normamps emergamps reduce spacing wires cncable tscable
			cncables tscables seasons ratings linetype conductors like`, newGeometry()),
		"linespacing": closed("nconds nphases x h units like", &settings{}),
		"wiredata":    closed(conductorOf, &settings{}),
		"cndata":      open("k diastrand gmrstrand rstrand"+cableOf, &settings{}),
		"tsdata":      closed("diashield tapelayer tapelap"+cableOf, &settings{}),

		"transformer": closed(`phases windings wdg bus conn kv kva tap %r rneut xneut buses conns kvs kvas taps xhl xht xlt`+thermal+
			` sub maxtap mintap numtaps subname %imag ppm_antifloat %rs bank xfmrcode xrconst x12 x13 x23 leadlag wdgcurrents
			core rdcohms seasons ratings`+reliability+common, newTransformer()),
		"xfmrcode": closed(`phases windings wdg conn kv kva tap %r rneut xneut conns kvs kvas taps xhl xht xlt`+thermal+
			` maxtap mintap numtaps %imag ppm_antifloat %rs x12 x13 x23 rdcohms seasons ratings like`, newTransformer()),
		"autotrans": open(`phases windings wdg bus conn kv kva tap %r rdcohms core buses conns kvs kvas taps xhx xht xxt`+thermal+
			` sub maxtap mintap numtaps subname %imag ppm_antifloat %rs bank xfmrcode xrconst leadlag`+common, newTransformer()),
		"capacitor": closed("bus1 bus2 phases kvar kv conn cmatrix cuf r xl harm numsteps states"+reliability+common, &settings{}),
		"reactor": closed("bus1 bus2 phases kvar kv conn rmatrix xmatrix parallel r x rp z1 z2 z0 z rcurve lcurve lmh"+
			reliability+common, &settings{}),
		"fault": open("bus1 bus2 phases r %stddev gmatrix ontime"+common, &settings{}),
		"vsource": closed(`bus1 basekv pu angle frequency phases mvasc3 mvasc1 x1r1 x0r0 isc3 isc1 r1 x1 r0 x0 scantype sequence bus2
			z1 z0 z2 puz1 puz0 puz2 basemva yearly daily duty model puzideal spectrum`+common, &settings{}),

		"load": closed(`phases bus1 kv kw pf model yearly daily duty growth conn kvar rneut xneut status class vminpu vmaxpu
			vminnorm vminemerg xfkva allocationfactor kva %mean %stddev cvrwatts cvrvars kwh kwhdays cfactor cvrcurve numcust
			zipv %seriesrl relweight vlowpu puxharm xrharm spectrum`+common, newLoad()),
		"generator": open(`phases bus1 kv kw pf kvar model vminpu vmaxpu yearly daily duty dispmode dispvalue conn status class
			vpu maxkvar minkvar pvfactor forceon kva mva`+common, &settings{}),
		"pvsystem": open(`phases bus1 kv irradiance pmpp %pmpp temperature pf conn kvar kva %cutin %cutout effcurve p-tcurve %r %x
			model vminpu vmaxpu balanced limitcurrent varfollowinverter wattpriority pfpriority kvarmax kvarmaxabs pctpmpp kvarlimit`+
			common, &settings{}),
		"storage": open(`phases bus1 kv conn kw kvar pf kva kwrated kwhrated kwhstored %stored %reserve state %discharge %charge
			%idlingkw %r %x model vminpu vmaxpu`+common, &settings{}),

		"regcontrol": open(`transformer winding vreg band ptratio ctprim r x bus delay reversible revvreg revband revr revx tapdelay
			debugtrace maxtapchange inversetime tapwinding vlimit ptphase revthreshold revdelay revneutral eventlog remoteptratio
			tapnum reset ldc_z rev_z cogen`+common, &regulatorControl{}),
		"capcontrol": open(`element terminal capacitor type ptratio ctratio onsetting offsetting delay voltoverride vmax vmin
			delayoff deadtime ctphase ptphase vbus eventlog usermodel userdata pctminkvar reset`+common, &settings{}),
		"swtcontrol": open("switchedobj switchedterm action lock delay normal state reset"+common, &settings{}),
		"fuse":       open(protection+"fusecurve ratedcurrent"+position, &settings{}),
		"recloser": open(protection+`numfast phasefast phasedelayed groundfast grounddelayed phasetrip groundtrip phaseinst
			groundinst reset shots recloseintervals`+position, &settings{}),
		"relay": open(protection+`type phasecurve groundcurve phasetrip groundtrip tdphase tdground phaseinst groundinst reset
			shots recloseintervals`+position, &settings{}),

		"loadshape": open(`npts interval mult hour mean stddev csvfile sngfile dblfile action qmult useactual pmax qmax sinterval
			minterval pbase qbase pmult pqcsvfile like`, &settings{}),
		"growthshape": open("npts year mult csvfile sngfile dblfile like", &settings{}),
		"xycurve":     open("npts points yarray xarray csvfile sngfile dblfile x y xshift yshift xscale yscale like", &settings{}),
	}
	for name := range strings.FieldsSeq(unmodelledDevices + unmodelledLinks + unmodelledControls) {
		all[name] = open("bus1 kv kw kva amps prated"+common, &settings{})
	}
	for name := range strings.FieldsSeq("energymeter monitor fmonitor sensor spectrum tcc_curve tshape priceshape dynamicexp") {
		all[name] = class{}
	}
	return all
}()

// These classes bear on a power flow and are not modelled. Links are refused, and the others are warned of.
const (
	unmodelledDevices  = " isource indmach012 vccs windgen generic5 gicsource "
	unmodelledLinks    = " upfc vsconverter gicline gictransformer "
	unmodelledControls = " invcontrol expcontrol storagecontroller gendispatcher espvlcontrol upfccontrol "
)

func among(list, class string) bool { return strings.Contains(list, " "+class+" ") }
