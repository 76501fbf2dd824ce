//! Units and broken records. The graph's tests cover the kinds of property.

use roomtwin_core::properties::{FileProperties, Value};

use crate::read_properties;

/// A wall with the one property `#20`, in a project with the units `#2` and `#3`.
fn read(records: &str) -> FileProperties {
    let file = format!(
        "ISO-10303-21;\nHEADER;\nFILE_SCHEMA(('IFC4'));\nENDSEC;\nDATA;
        #1=IFCPROJECT('p',$,'P',$,$,$,$,$,#4);#4=IFCUNITASSIGNMENT((#2,#3));#2=IFCSIUNIT(*,.LENGTHUNIT.,.MILLI.,.METRE.);
        #10=IFCWALL('w',$,'W',$,$,$,$,$,$);#11=IFCPROPERTYSET('s',$,'Set',$,(#20));
        #12=IFCRELDEFINESBYPROPERTIES('r',$,$,$,(#10),#11);\n{records}\nENDSEC;\nEND-ISO-10303-21;"
    );
    read_properties("a.ifc", file.as_bytes()).unwrap()
}

#[test]
fn values_are_converted_to_si() {
    let celsius = "#3=IFCSIUNIT(*,.THERMODYNAMICTEMPERATUREUNIT.,$,.DEGREE_CELSIUS.);";
    let fahrenheit = "#3=IFCCONVERSIONBASEDUNITWITHOFFSET($,.THERMODYNAMICTEMPERATUREUNIT.,'Fahrenheit',$,-459.67);";
    let kilowatt = "#3=IFCSIUNIT(*,.POWERUNIT.,.KILO.,.WATT.);";
    let litres_a_second = "#3=IFCDERIVEDUNIT((#5,#6),.VOLUMETRICFLOWRATEUNIT.,$);#5=IFCDERIVEDUNITELEMENT(#7,3);
        #6=IFCDERIVEDUNITELEMENT(#8,-1);#7=IFCSIUNIT(*,.LENGTHUNIT.,.DECI.,.METRE.);#8=IFCSIUNIT(*,.TIMEUNIT.,$,.SECOND.);";
    for (unit, value, number, symbol) in [
        (celsius, "IFCPOSITIVELENGTHMEASURE(700.),$", 0.7, "m"),
        ("#3=IFCSIUNIT(*,.AREAUNIT.,.CENTI.,.SQUARE_METRE.);", "IFCAREAMEASURE(12.),$", 0.0012, "m²"),
        (celsius, "IFCTHERMODYNAMICTEMPERATUREMEASURE(20.),$", 293.15, "K"),
        (fahrenheit, "IFCTHERMODYNAMICTEMPERATUREMEASURE(68.),$", 293.15, "K"),
        (kilowatt, "IFCPOWERMEASURE(1.2),$", 1200.0, "W"),
        (kilowatt, "IFCREAL(2.),#3", 2000.0, "W"),
        (litres_a_second, "IFCVOLUMETRICFLOWRATEMEASURE(50.),$", 0.05, "m³/s"),
        ("#3=IFCMONETARYUNIT('EUR');", "IFCMONETARYMEASURE(9.5),$", 9.5, "EUR"),
    ] {
        let found = read(&format!("{unit}#20=IFCPROPERTYSINGLEVALUE('X',$,{value});"));
        let found = &found.properties[0][0];
        assert_eq!((&found.value, found.unit.as_deref()), (&Value::Number(number), Some(symbol)), "{value}");
    }
}

#[test]
fn an_area_beside_millimetres_gets_no_unit_that_nobody_stated() {
    let found = read("#20=IFCPROPERTYSINGLEVALUE('X',$,IFCAREAMEASURE(40000.),$);");
    assert_eq!((&found.properties[0][0].value, &found.properties[0][0].unit), (&Value::Number(40_000.0), &None));
    assert_eq!(found.warnings[0].code, "no-property-unit");
}

#[test]
fn what_cannot_be_read_is_left_out_with_a_warning() {
    for (records, warning) in [
        (
            "#3=IFCCONVERSIONBASEDUNIT($,.POWERUNIT.,'BTU/h',$);#20=IFCPROPERTYSINGLEVALUE('X',$,IFCPOWERMEASURE(1.),$);",
            "a.ifc: line 9: #20 is not wholly in the graph: its unit cannot be converted to SI",
        ),
        ("#20=IFCCOMPLEXPROPERTY('X',$,'loop',(#20,#20));", "or they lie over 8 deep"),
        ("", "the property #20 of \"Set\" is missing or cannot be parsed"),
    ] {
        let found = read(records);
        assert!(found.properties.iter().all(Vec::is_empty), "{records}");
        assert!(found.warnings[0].message.ends_with(warning), "{}", found.warnings[0].message);
    }
}
