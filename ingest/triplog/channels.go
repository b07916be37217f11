// This file lists the channels: the optional columns of a trip log.
//
// To add a channel, give it a name in package train, as a train.Channel, and add one entry to the list below.
// Reading files, reading live streams and writing logs all follow this list.

package triplog

import (
	"slices"

	"github.com/drawbar-rail/drawbar/ingest/internal/cell"
	"github.com/drawbar-rail/drawbar/ingest/internal/heading"
	"github.com/drawbar-rail/drawbar/train"
)

// channelFormat says how logs write one channel.
type channelFormat struct {
	// channel is the channel's name. That name is always recognised as a heading, and --column uses it too.
	channel train.Channel
	// writtenAs is the heading that [Write] uses: the channel's name, and the unit to write in if it has one.
	writtenAs string
	// headings and stems are the other ways to recognise the column. See Phrases and Stems in [heading.Term].
	headings, stems string

	// units are those that the column may be in. A channel without units, such as a notch, is taken as written.
	units heading.Units
	// usualUnit is taken for a column that states no unit.
	usualUnit string
	// unitBySize is set instead of usualUnit where no unit is usual. It names the unit that suits the column's values.
	// brakePipe is the log's column of brake pipe pressure, or nil. A live stream must state such a channel's unit.
	unitBySize func(column, brakePipe *cell.Column) string

	// parser reads cells that are not plain numbers, such as "IDLE". It may be nil.
	parser cell.Parser
}

// namedChannels are the channels that have a constant in package train.
var namedChannels = []channelFormat{
	{
		channel: train.Notch, writtenAs: "notch", parser: cell.Notch,
		headings: "throttle,throttle position,throttle notch,notch position,thr,controller,controller position," +
			"позиция контроллера,позиция,контроллер,пкм,fahrstufe,fahrschalter,stufe,cran,cran de traction," +
			"manipulateur,punto,muesca,punto de aceleración,acelerador,ponto,ponto de aceleração,级位,手柄级位,档位,手柄位",
	},
	{
		channel: train.RemoteNotch, writtenAs: "remote_notch", parser: cell.Notch,
		headings: "remote notch 1,remote throttle,dp throttle,dp notch,rear notch,позиция ведомого,从控级位",
	},
	{
		channel: train.Effort, writtenAs: "effort_kn",
		units: heading.Force, usualUnit: "kN",
		headings: "tractive effort,te,traction force,сила тяги,тяга,zugkraft,effort de traction," +
			"esfuerzo de tracción,esfuerzo tractor,esforço trator,esforço de tração,牵引力",
		stems: "tractive zugkraft",
	},
	{
		channel: train.BrakePipe, writtenAs: "brake_pipe_kpa",
		units: heading.Pressure, unitBySize: pressureUnit,
		headings: "bp,bpp,abrk,train pipe,тм,тормозная магистраль,давление тм,давление в тм,hl,hll," +
			"hauptluftleitung,hl druck,conduite générale,cg,tubería de freno,tfa,encanamento geral,eg,管压,列车管压力",
	},
	{
		channel: train.BrakeCylinder, writtenAs: "brake_cylinder_kpa",
		units: heading.Pressure, unitBySize: pressureUnit,
		headings: "bc,bcp,ibrk,тц,тормозной цилиндр,давление тц,давление в тц,bremszylinder,c druck," +
			"cylindre de frein,cf,cilindro de freno,cilindro de freio,缸压,制动缸压力",
	},
	{
		channel: train.LineCurrent, writtenAs: "line_current_a",
		units: heading.Current, usualUnit: "A",
		headings: "ohe amps=A,ohe current,catenary current,ток сети,ток кс,oberstrom,netzstrom,courant ligne," +
			"courant de ligne,corriente de línea,corrente de linha,网流",
	},
	{
		channel: train.MotorCurrent, writtenAs: "motor_current_a",
		units: heading.Current, usualUnit: "A",
		headings: "tmc,traction motor current,motor amps=A,ток якоря,ток двигателя,ток тэд,motorstrom," +
			"courant moteur,corriente de motor,corrente do motor,电机电流",
	},
	{
		channel: train.LineVoltage, writtenAs: "line_voltage_v",
		units: heading.Voltage, unitBySize: voltageUnit,
		headings: "ohe kv=kV,ohe voltage,catenary voltage,voltage,напряжение сети,напряжение,fahrdrahtspannung," +
			"spannung,tension ligne,tension,tensión de línea,tensão de linha,tensão,网压",
	},
	{
		channel: train.MeterEnergy, writtenAs: "energy_kwh",
		units: heading.Energy, usualUnit: "kWh",
		headings: "total kwh=kWh,kwh=kWh,run kwh=kWh,energy meter,энергия,расход энергии,энергосчётчик,energie," +
			"energía,能耗,电量",
	},
	{
		channel: train.Fuel, writtenAs: "fuel_l",
		units: heading.Volume, usualUnit: "l",
		headings: "fuel used,fuel level,топливо,расход топлива,kraftstoff,carburant,combustible,combustível,燃油," +
			"油耗",
	},
	{
		channel: train.Latitude, writtenAs: "latitude",
		units: heading.Angle, usualUnit: "degrees", parser: cell.Degrees,
		headings: "lat,широта,breite,breitengrad,latitud,纬度",
	},
	{
		channel: train.Longitude, writtenAs: "longitude",
		units: heading.Angle, usualUnit: "degrees", parser: cell.Degrees,
		headings: "lon,lng,long,долгота,länge,längengrad,longitud,经度",
	},
}

// laterRemoteNotches are the channels remote_notch_2, remote_notch_3 and so on. Each is the notch of one group of remote
// locomotives, which are those that follow the lead locomotive's controls. The first group's is in namedChannels.
var laterRemoteNotches = func() (formats []channelFormat) {
	const maxRemoteGroups = 20 // judged to be more than any train has
	for group := 2; group <= maxRemoteGroups; group++ {
		channel := train.GroupNotch(group)
		formats = append(formats, channelFormat{channel: channel, writtenAs: string(channel), parser: cell.Notch})
	}
	return formats
}()

// allChannels lists every channel that is read.
var allChannels = slices.Concat(namedChannels, laterRemoteNotches)

// channelTerms gives each channel's term: the headings and units by which its column is recognised.
var channelTerms = func() map[train.Channel]*heading.Term {
	terms := make(map[train.Channel]*heading.Term, len(allChannels))
	for _, f := range allChannels {
		terms[f.channel] = &heading.Term{Name: string(f.channel), Units: f.units, Phrases: f.headings, Stems: f.stems}
	}
	return terms
}()

// channelOf returns the format of the channel that a term stands for, or the zero format if the term is no channel.
func channelOf(term *heading.Term) channelFormat {
	for _, format := range allChannels {
		if channelTerms[format.channel] == term {
			return format
		}
	}
	return channelFormat{}
}
