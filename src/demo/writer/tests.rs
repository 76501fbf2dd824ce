use super::{IfcBody, IfcWriter};

#[test]
fn global_ids_follow_the_seed_unless_they_are_set() {
    let mut ifc = IfcWriter::default();
    let [fixed, _] = ["1", "2"].map(|number| ifc.space(number, IfcBody::cuboid([0.0; 3], [1.0; 3])));
    ifc[fixed].global_id = Some("0123456789012345678901".into());
    let ids = |ifc: &IfcWriter| -> Vec<String> {
        ifc.to_ifc().split("IFCSPACE('").skip(1).map(|rest| rest[..22].to_owned()).collect()
    };
    let (first, second) = (ids(&ifc), ids(&IfcWriter { seed: 1, ..ifc }));
    assert_eq!(first[0], second[0]);
    assert_ne!(first[1], second[1]);
    assert!(first[1].starts_with(['0', '1', '2', '3']));
}
