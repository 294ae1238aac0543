"""An invented run in the layout of each qPCR software's exports."""

import pytest

from poolplanner.core.errors import InputError
from poolplanner.files.readers.choices import AmbiguousError
from poolplanner.lab.bench.plates import plate_format
from tests.files.readers.reading import CLEAN, INF, read, read_only, results

TUBES = {"1": 27.5, "2": INF, "3": 31.25}


def points(header, line, wells=("A1", "A2", "B1"), count=40):
    """A table with a row for each well and cycle."""
    rows = (line.format(well=well, n=n, value=20 + n / 7) for well in wells for n in range(1, count + 1))
    return "\n".join([header, *rows])


def curves(header, line, count=40):
    """A table with a row for each cycle."""
    return points(header, line, [""], count)


APPLIED = "Block Type\t96alum\nChemistry\tTAQMAN\nInstrument Type\tsds7500\nPassive Reference\tROX\n\n"
PLATES = {
    "QuantStudio, text": "* Block Type = 96-Well Block (0.2mL)\n* Quantification Cycle Method = Ct\n\n"
    "[Sample Setup]\n"
    "Well\tWell Position\tSample Name\tSample Color\tTarget Name\tTask\tReporter\tQuantity\n"
    '1\tA1\tP1\t"RGB(0,0,255)"\tN1\tSTANDARD\tFAM\t"1,000.000"\n2\tA2\tP2\t\tN1\tUNKNOWN\tFAM\t\n\n'
    "[Amplification Data]\n"
    + points("Well\tCycle\tTarget Name\tRn\tDelta Rn", "{well}\t{n}\tN1\t{value}\t0.1", "12")
    + "\n\n[Results]\nWell\tWell Position\tOmit\tSample Name\tTarget Name\tReporter\tCT\tCt Mean\tCt SD\tQuantity\t"
    "Automatic Ct Threshold\tCt Threshold\tBaseline End\tAmp Status\tCq Conf\tCQCONF\tCTFAIL\tTm1\n"
    "1\tA1\tfalse\tP1\tN1\tFAM\t27.500\t27.4\t0.1\t9\ttrue\t0.2\t15\tAmp\t0.98\tN\tN\t81.2\n"
    "2\tA2\tfalse\tP2\tN1\tFAM\tUndetermined\t\t\t\ttrue\t0.2\t39\tNo Amp\t0.000\tN\tN\t61.0\n"
    "13\tB1\tfalse\tP3\tN1\tFAM\t31.250\t31.1\t0.1\t2\ttrue\t0.2\t24\tAmp\t0.91\tN\tN\t81.4\n",
    "Design and Analysis": "# File Name: run.eds\n# Plate Run Start Date/Time: 2026-02-03\n"
    '"Well","Well Position","Omit",'
    '"Sample","Target","Task","Reporter","Amp Status","Amp Score","Curve Quality","Cq","Cq Confidence","Cq Mean"\n'
    '"1","A1","false","P1","N1","UNKNOWN","FAM","AMP","1.3","","27.5","0.9","27.5"\n'
    '"2","A2","false","P2","N1","UNKNOWN","FAM","NO_AMP","0.0","","Undetermined","0.0",""\n'
    '"13","B1","false","P3","N1","UNKNOWN","FAM","AMP","1.2","","31.25","0.9","31.25"\n',
    "7500, workbook": {
        "Sample Setup": APPLIED + "Well\tSample Name\tTarget Name\tQuantity\nA1\tP1\tN1\t100\nA2\tP2\tN1\t10",
        "Results": APPLIED
        + "Well\tSample Name\tTarget Name\tTask\tReporter\tRQ\tCт\tCт Mean\tΔCт\tΔΔCт\tCt Threshold\n"
        "A1\tP1\tN1\tUNKNOWN\tFAM\t1\t27.5\t27\t4\t0\t0.1\nA2\tP2\tN1\tNTC\tFAM\t\tUndetermined\t\t\t\t0.1\nA3\n"
        "B1\tP3\tN1\tUNKNOWN\tFAM\t0.2\t31.25\t31\t7\t3\t0.1\n\nAnalysis Type\tSingleplex\nReference Sample\tC4",
        "Raw Data": APPLIED + points("Well\tCycle\t1\t2\t3\t4\t5", "{well}\t{n}\t{value}\t4\t5\t6\t7"),
    },
    "7500, a setting that looks like a well": "[Results]\nWell,Sample Name,Target Name,Cт\nA1,P1,N1,27.5\n"
    "A2,P2,N1,Undetermined\nB1,P3,N1,31.25\nEndogenous Control = B2M,,,\nReference Sample = C4,,,\n",
    "StepOne, saved in a code page": "Block Type,48well\n\nWell,Sample Name,Target Name,Task,C?,C? Mean,C? SD,"
    "Quantity,Ct Threshold,Tm1\nA1,P1,N1,UNKNOWN,27.5,27.5,,310,0.2,81\nA2,P2,N1,UNKNOWN,Undetermined,,,,0.2,62\n"
    "B1,P3,N1,UNKNOWN,31.25,31.25,,24,0.2,81\n",
    "StepOne, read in the wrong code page": "Well,Sample Name,CÑ‚,CÑ‚ Mean,Quantity\nA1,P1,27.5,27.1,310\n"
    "A2,P2,Undetermined,,\nB1,P3,31.25,31.1,24\n",
    "SDS 1": "Document Name: pools.sds\nPlate Type: Absolute Quantification\n\nStage,Repetitions,Temperature,Time\n"
    "1,1,50.0 °C,2:00\n2,40,95.0 °C,0:15\n\nWell,Sample Name,Detector,Task,Ct,StdDev Ct,Qty,Mean Qty,Filtered,Tm\n"
    "A1,P1,N1,Unknown,27.5,,310,,,81\nA2,P2,N1,Unknown,Undetermined,,,,,62\nB1,P3,N1,Unknown,31.25,,24,,,81\n",
    "CFX, Cq results": ",Well,Fluor,Target,Content,Sample,Biological Set Name,Cq,Cq Mean,Cq Std. Dev,"
    "Starting Quantity (SQ),Set Point,Well Note\n,A01,FAM,,Unkn-01,,,27.5,27.5,0,NaN,60,\n"
    ",A02,FAM,,NTC,,,NaN,0,0,NaN,60,\n"
    ",B01,FAM,,Unkn-02,,,31.25,31.25,0,NaN,60,\n",
    "CFX, custom export": "File Name,run.pcrd\nSample Vol,20\nWell group,All Wells\nAmplification step,3\n"
    "Melt step,5\n\n"
    "Well,Fluor,Target,Content,Sample,Cq,Starting Quantity (SQ),Melt Temperature,End RFU,Call\n"
    "A01,FAM,N1,Unkn,P1,27.5,NaN,81,2210,(+) Positive\nA02,FAM,N1,Unkn,P2,NaN,NaN,None,3,\n"
    "B01,FAM,N1,Unkn,P3,31.25,NaN,81,1804,(+) Positive\n",
    "CFX, plate view": ",,1,2,3\nA,Content,Unkn,Unkn,\n,Sample,P1,P2,\n,Cq,27.5,NaN,\n"
    ",Starting Quantity (SQ),310,NaN,\n"
    "B,Content,Unkn,,\n,Sample,P3,,\n,Cq,31.25,,\n,Starting Quantity (SQ),24,,\n",
    "iQ5": ",Well,Fluor,Type,Identifier,Replicate #,Threshold Cycle (Ct),Ct Mean,Log Starting Quantity,Set Point\n"
    ",A01,SYBR,Unkn,a,1,27.50,27.5,#####,N/A\n,A02,SYBR,Unkn,b,2,N/A,00.00,#####,N/A\n"
    ",B01,SYBR,Unkn,c,3,31.25,31,#####,N/A",
    "Opticon": "Well / Set\tDye\tContent\tDescription\tEfficiency\tC(t)\tmoles\tAvg C(t)\tWellset Type\t\n"
    "\t\t\n\t\t\n"
    "A1\tSBG1\tSample\ta\t1.9\t27.5\t\t\t\nA2\tSBG1\tBlank\tb\tN/A\tNone\t\t\t\n"
    "B1\tSBG1\tSample\tc\t1.8\t31.25\t\t\t",
    "LightCycler 96": "Color\tPosition\tSample Name\tGene Name\tCq\tConcentration\tCall\tExcluded\tSample Type\t"
    "Cq Mean\tReplicate Group\tDye\tEdited Call\tSlope\tEPF\tFailure\tNumber\n"
    "#FF0000\tA1\tP1\tN1\t27.50\t-\tPositive\tUnchecked\tUnknown\t27.5\tA1\tFAM\t\t0.2\t1.1\tNone\t1\n"
    "#00FF00\tA2\tP2\tN1\t-\t-\tNegative\tUnchecked\tUnknown\t-\tA2\tFAM\t\t0\t0\tNone\t2\n"
    "#0000FF\tB1\tP3\tN1\t31.25\t-\tPositive\tUnchecked\tUnknown\t31.25\tB1\tFAM\t\t0.2\t1\tNone\t13\n",
    "LightCycler 480": "Experiment: pools  Selected Filter: FAM (465-510)\n"
    "Include\tColor\tPos\tName\tCp\tConcentration\t"
    "Standard\tStatus\nTrue\t255\tA1\tSample 1\t27.5\t\t0\t\nTrue\t65280\tA2\tSample 2\t\t\t0\t\n"
    "True\t255\tB1\tSample 13\t31.25\t\t0\t> - Late Cp call (last five cycles) has higher uncertainty\n",
    "LightCycler 480, batch": '"Experiment Name"\t"Analysis Name"\tIncluded\tPosition\t"SampleName"\tCrossingPoint\t'
    'Concentration\tCall\tCpUncertain\tCpState\n"x"\t"Abs Quant"\t1\tA1\t"a"\t27.5\t \tpdcPositive\t0\tcpsNormal\n'
    '"x"\t"Abs Quant"\t1\tA2\t"b"\t \t \tpdcNegative\t0\tcpsNormal\n'
    '"x"\t"Abs Quant"\t1\tB1\t"c"\t31.25\t \tpdcPositive\t0\tcpsLarge',
    "AriaMx": {
        "Tabular Results": "Well\tWell Type\tWell Name\tDye\tTarget\tReplicate\tThreshold (∆Rn)\tCq (∆Rn)\t"
        "Final Call (∆Rn)\t"
        "Tm Product 1 (-Rn'(T))\nA1\tUnknown\tP1\tFAM\tFAM\t1\t0.02\t27.5\t+\t81\n"
        "A1\tUnknown\tP1\tROX\tROX\t1\tReference\t"
        "Reference\nA2\tUnknown\tP2\tFAM\tFAM\t2\t0.02\tNo Cq\t-\t60\n"
        "B1\tUnknown\tP3\tFAM\tFAM\t3\t0.02\t31.25\t+\t81"
    },
    "Mx3005P": "Well \tAssay \tWell Type \tReplicate \tThreshold (dRn) \tCt (dRn) \tQuantity (copies) \t"
    "RSq (dRn) \t\n"
    "  A1 \t FAM \t Unknown \t 1 \t 0,0044 \t 27,50 \t 8,9e+003 \t 0,997 \t\n"
    "  A2 \t FAM \t NTC \t 2 \t 0,0044 \t No Ct \t "
    "No Ct \t 0,997 \t\n  A3 \t FAM \t Not in Use \t \t \t No Ct \t \t \t\n"
    "  B1 \t FAM \t Unknown \t 3 \t 0,0044 \t 31,25 \t 70 \t 0,997 \t\n",
    "qTOWER": "Title;pools\nDevice;qTOWER3 G\nDate/Time;03.02.2026\n\nColors+Dyes\n"
    "Pos;Channel;Excitation;Detection;Dye;Gain\n"
    "1;Blue;470;520;FAM;5\n2;Green;515;545;JOE;5\n\n"
    "Well;Sample name;Sample type;Dye;Gene;Ct;Mean Ct;Conc. Std.;Mean Conc.;"
    "Std.Dev. Ct\nA1;P1;Unknown;FAM;N1;27,5;27,5;;;0\nA2;P2;Unknown;FAM;N1;No Ct;;;;\nA3;;Empty;FAM;;;;;;\n"
    "B1;P3;Unknown;FAM;N1;31,25;31,25;;;0\n",
    "realplex": '"Pos";"Name";"Ct SYBR";"Ct Mean SYBR";"Ct Dev. SYBR";"Amount SYBR";"Target SYBR"\n'
    '"A1";"a";27,50;27,4;0,1;"-";"N1"\n'
    '"A2";"b";"";"";"";"-";"N1"\n"B1";"c";31,25;"";"";"-";"N1"\n\n"Analysis Parameters"\n"Threshold level";912\n',
    "Spectrum 48": 'Number,Group,Sample Name,Standard Concentration,Calculated Concentration,Ct\n<A1>,1,a,,,"27,5"\n'
    '<A2>,1,b,,,\n,,,,,\n,,,,,\n<B1>,2,c,,,"31,25"\n',
    "Smart Cycler": "Run Name:,pools\n\nResults Table\n"
    "Site ID,Protocol,Sample ID,Sample Type,Status,FAM Std/Res,FAM Ct\n"
    "A1,x,a,UNKN,OK,POS,27.5\nA2,x,b,UNKN,OK,NEG,0.00\nB1,x,c,UNKN,OK,POS,31.25\n",
    "a Chinese export": (
        "孔位,样本名称,通道,Ct值,浓度\nA1,P1,FAM,27.5,310\nA2,P2,FAM,NoCt,0\nB1,P3,FAM,31.25,24"
    ).encode("gb18030"),
}


@pytest.mark.parametrize("readout", [None, "ct"])
@pytest.mark.parametrize("layout", PLATES)
def test_a_plate_is_read_without_a_question(layout, readout):
    assert read_only(PLATES[layout], readout=readout) == CLEAN


NUMBERED = {
    "SDS 2": "SDS 2.4\tAQ Results\t1.0\nPlateID\t\n\n"
    "Well\tSample Name\tDetector Name\tCt\tCt Median\tThreshold\tFOS\n"
    "1\tP1\tN1\t27.5\t27\t0.2\n2\tP2\tN1\tUndetermined\t\t0.2\n13\tP3\tN1\t31.25\t31\t0.2\n"
    "Slope\t\tcycles/log decade\n",
    "7700": "Well\tReporter\tType\tdeltaRn\tCt\tQuantity\n1\tFAM\tUNKN\t2.9\t27.5\t-1\n2\tFAM\tUNKN\t0\tUndet.\t-1\n"
    "13\tFAM\tUNKN\t2.1\t31.25\t-1\n\nSlope\t0\tcycles/log decade\nBaseline start\t3\n",
}


@pytest.mark.parametrize("layout", NUMBERED)
def test_wells_given_by_number_need_their_order(layout):
    with pytest.raises(AmbiguousError, match="--well-order"):
        read(NUMBERED[layout])
    assert read_only(NUMBERED[layout], well_order="row") == CLEAN


ROTOR_GENE = '"Excel Analysed Data Export"\n"File","Run 3.rex"\n"Date","03/02/2026"\n\n'
MIC_TABLE = (
    "Well\tSample Name\tCq\tEfficiency\tR²\tResult\n1\tP1\t27.5\t0.9\t0.99\t\n2\tP2\t\t\t\t\n"
    "3\tP3\t31.25\t0.9\t0.99\t"
)
ROTORS = {
    "Rotor-Gene": ROTOR_GENE
    + '"Quantitative analysis of Cycling A.Green (Page 1)"\n\n"No.","Color","Name","Type","Ct",'
    '"Ct Comment","Given Conc (Copies)","Calc Conc (Copies)","% Var","Rep. Ct","Rep. Ct (95% CI)"\n'
    '"1","255","a","Unknown","27.5","","","310","","27.4",""\n"2","51400","b","NTC","","NEG (NTC)","","","","",""\n'
    '"3","128","c","Unknown","31.25","","","24","","31.2",""\n',
    "Rotor-Gene, table copied": "No.\tColour\tName\tType\tCt\n1\t\ta\tUnknown\t27,5\n2\t\tb\tUnknown\t\n"
    "3\t\tc\tUnknown\t31,25",
    "Mic, text": "Start Worksheet - General Information\nName,pools\nEnd Worksheet\n\nStart Worksheet - Samples\n"
    "Well,Name,Type,Standards Concentration (Copies/µL)\n1,P1,Standard,100\n2,P2,Unknown,\n3,P3,Unknown,\n"
    "End Worksheet\n\n"
    "Start Worksheet - Analysis - Cycling N1 Data\n"
    + curves("Cycle,P1,P2,P3", "{n},{value},0.1,0.2")
    + "\nEnd Worksheet\n\n"
    "Start Worksheet - Analysis - Cycling N1 Result\nThreshold,0.1\nResults\n"
    + MIC_TABLE.replace("\t", ",")
    + "\nEnd Worksheet\n",
    "Mic, workbook": {
        "General Information": "Name\tpools",
        "Samples": "Well\tName\tType\n1\tP1\tUnknown\n2\tP2\tUnknown\n3\tP3\tUnknown",
        "Cycling N1 Result": "Threshold\t0.1\n\nResults\n" + MIC_TABLE,
    },
    "typed": "Tube,Ct\n1,27.5\n2,-\n3,31.25",
    "typed with the word": "Position,Sample,Cq\nTube 1,a,27.5\nTube 2,b,No Cq\nTube 3,c,31.25",
    "on its side, under No.": "No.,1,2,3\nName,a,b,c\nCt,27.5,,31.25",
    "under its channel": "Cycling A.Green\nWell,Ct\n1,27.5\n2,\n3,31.25",
    "numbered with #": "#,Name,Ct\n1,a,27.5\n2,b,\n3,c,31.25",
    "on its side": "Tube,1,2,3\nName,a,b,c\nCt,27.5,Undetermined,31.25",
}


@pytest.mark.parametrize("layout", ROTORS)
def test_a_rotors_tubes_go_by_their_numbers(layout):
    assert (
        read_only(ROTORS[layout]) == read_only(ROTORS[layout], readout="ct", plate=plate_format(72)) == TUBES
    )


@pytest.mark.parametrize("header", ["No.,Value", "Plate,No.,Result", "Plate,Tube,Target,Signal"])
def test_a_rotors_readings_need_not_be_cts(header):
    cells = {"Plate": "Pools 1", "Target": "N1", "No.": "{0}", "Tube": "{0}"}
    row = ",".join(cells.get(name, "{1}") for name in header.split(","))
    text = "\n".join([header, row.format(1, 0), row.format(2, 3), row.format(3, 1)])
    assert read(text, readout="count", plate=plate_format(72)) == {"1": 0, "2": 3, "3": 1}


def test_a_rotor_is_not_taken_for_the_plans_plate():
    with pytest.raises(AmbiguousError, match="as in a rotor, but the plan is for plates"):
        read(ROTORS["Rotor-Gene"], plate=plate_format(96))
    with pytest.raises(InputError, match="tubes run from 1 to 36, found tube 37"):
        read("No.,Ct\n36,20\n37,21", plate=plate_format(36))


def test_an_old_rotor_counts_its_tubes_in_lettered_rows_of_eight():
    content = (
        ROTOR_GENE
        + "Quantitative analysis of Cycling A.FAM\n\nNo.,Name,Ct\nA1,a,20\nA8,b,21\nB1,c,22\nI8,d,23"
    )
    assert read(content, plate=plate_format(72)) == {"1": 20, "8": 21, "9": 22, "72": 23}


def test_each_channel_of_a_rotor_is_a_target():
    second = (
        '\n"Quantitative analysis of Cycling A.Yellow (Page 1)"\n\n"No.","Name","Ct"\n"1","a","25"\n'
        '"2","b","26"\n'
    )
    with pytest.raises(AmbiguousError, match=r'(?s)"Green".*"Yellow"'):
        read(ROTORS["Rotor-Gene"] + second)
    assert read(ROTORS["Rotor-Gene"] + second, target="yellow") == {"1": 25, "2": 26}


CYCLES = ",".join(map(str, range(1, 41)))
NO_RESULTS = {
    "a row per well and cycle": points(
        "Well,Well Position,Cycle Number,Target,Rn,dRn", "1,{well},{n},N1,{value},0.2"
    ),
    "multicomponent": points("Well,Cycle,FAM", "{well},{n},{value}"),
    "CFX amplification": curves(",Cycle,A1,A2,A3,A4", ",{n},{value},2,3,4"),
    "cycles with #": curves("Cycle #,A1,A2,A3,A4", "{n},{value},2,3,4"),
    "cycles in German": curves("Zyklen;A1;A2;A3;A4", "{n};{value};2;3;4"),
    "cycles without a heading": curves("," + ",".join(map(str, range(1, 13))), "{n}" + ",{value}" * 12),
    "wells above unnamed cycles": curves(",A1,A2,A3,A4", "{n},{value},2,3,4"),
    "a column per cycle": f"Well,{CYCLES}\nA1" + ",1.5" * 40 + "\nA2" + ",1.6" * 40,
    "a column per cycle, with its Cq": f"Well,Sample,Sample Type,Target,Target Type,Dye,{CYCLES}\n"
    "A1,a,unkn,N1,toi,FAM" + ",1.5" * 40,
    "a column per cycle, no heading": f",{CYCLES}\nA1" + ",1.5" * 40 + "\nA2" + ",1.6" * 40,
    "LightCycler raw data": "Raw Data\tpools\n"
    + points(
        "SamplePos\tSampleName\tProg#\tSeg#\tCycle#\tTime\tTemp\t465-510",
        "{well}\tx\t2\t2\t{n}\t{n}\t60\t{value}",
    ),
    "Rotor-Gene raw data": f"Excel Raw Data Export\n\nChannel Cycling A.Green\nID,Page 1,{CYCLES}\n1,a"
    + ",1.5" * 40,
    "melt curves by well": points(
        "Well,Reading,Temperature,Fluorescence,Derivative", "{well},{n},{value},5000,3"
    ),
    "melt curves by temperature": curves(",Temperature,A1,A2,A3,A4", ",{value},5,6,7,8"),
    "CFX melt peaks": ",Well,Fluor,Target,Content,Sample,Melt Temperature,Peak Height,Begin Temperature\n"
    ",A01,SYBR,,Unkn,,81.5,410,77\n,A02,SYBR,,Unkn,,None,None,None\n",
    "LightCycler Tm calling": "Include\tColor\tPos\tName\tTm1\tTm2\tArea1\tWidth1\tHeight1\n"
    "True\t255\tA1\ta\t81.2\t\t9\t2\t3",
    "Tm alone": "Well,Tm (°C)\nA1,81.2\nA2,80.9",
    "Tm in a grid": "Tm\n,1,2,3\nA,81.2,80.9,81.0\nB,79.0,81.1,81.3",
    "Tm without headings known": "Well,Sample,Tm Product 1 (-R'(T))\nA1,a,81.2\nA2,b,80.9",
    "a set-up sheet": "Well,Well Position,Sample Name,Target Name,Task,Reporter,Quantity\n"
    "1,A1,P1,N1,STANDARD,FAM,1000\n"
    "2,A2,P2,N1,UNKNOWN,FAM,\n3,A3,P3,N1,UNKNOWN,FAM,",
    "the last cycle alone": "Well,Cycle,Target Name,Rn\nA1,40,N1,3.2\nA2,40,N1,1",
    "melt peaks by their title": "Melt Curve Peak Results\nWell,Sample,Value\nA1,a,81.5\nA2,b,80",
    "sample numbers": "Well,Sample\nA1,17\nA2,23",
    "thresholds": "Well,Sample No.,Threshold\nA1,17,0.2\nA2,23,0.2",
}


@pytest.mark.parametrize("readout", [None, "ct", "signal"])
@pytest.mark.parametrize("layout", NO_RESULTS)
def test_curves_and_melt_tables_are_no_results(layout, readout):
    with pytest.raises(InputError):
        results(NO_RESULTS[layout], readout=readout)


@pytest.mark.parametrize(
    "content",
    [
        "Well,Fluor,Sample,End RFU,Call\nA01,FAM,P1,2210,(+) Positive\nA02,FAM,P2,3,",
        "Well,Sample,Quantity\nA1,a,31\nA2,b,12",
        "Starting Quantity\n,1,2,3\nA,31,12,20\nB,22,23,24",
    ],
)
def test_a_ct_plan_asks_before_it_takes_anything_else_for_a_ct(content):
    with pytest.raises(AmbiguousError, match="plainly a Ct"):
        read(content, readout="ct")


@pytest.mark.parametrize(
    ("content", "warning"),
    [
        ("Well,Ct,Amp Status\nA1,20,Amp\nA2,12.3,No Amp\nA3,Undetermined,No Amp", "a Ct for A2, where"),
        ("Well,Ct\nA1,20\nA2,35\nA3,35\nA4,35.00", "exactly 35 in 3 wells"),
    ],
)
def test_cts_that_may_be_no_detections_draw_a_warning(content, warning):
    assert warning in results(content).warnings[0]


def test_late_cts_among_non_detects_draw_none():
    assert read_only("Well,Cp\nA1,35\nA2,35\nA3,35\nA4,")["A1"] == 35


def test_the_advice_on_a_bad_ct_does_not_make_it_a_non_detect():
    with pytest.raises(InputError, match='write "excluded" there'):
        read("Well,Ct\nA1,20\nA2,3..1")
    assert read("Well,Ct\nA1,20\nA2,excluded") == {"A1": 20, "A2": "excluded"}
