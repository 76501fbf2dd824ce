//! `spBv1.0/<group>/<type>/<edge node>[/<device>]`.

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SparkplugTopic<'a> {
    pub group: &'a str,
    pub kind: &'a str,
    pub node: &'a str,
    pub device: Option<&'a str>,
}

impl<'a> SparkplugTopic<'a> {
    pub const NAMESPACE: &'static str = "spBv1.0/";

    pub fn parse(topic: &'a str) -> Option<Self> {
        let mut levels = topic.strip_prefix(Self::NAMESPACE)?.split('/');
        let topic = Self { group: levels.next()?, kind: levels.next()?, node: levels.next()?, device: levels.next() };
        levels.next().is_none().then_some(topic)
    }

    /// The topic of this node's or device's data, which stands for its birth too.
    pub fn data_topic(self) -> String {
        match self.device {
            Some(device) => format!("{}/{device}", self.node_topic("DDATA")),
            None => self.node_topic("NDATA"),
        }
    }

    /// A device is dead when its node is.
    pub fn death_topics(self) -> Vec<String> {
        let mut topics = vec![self.node_topic("NDEATH")];
        if let Some(device) = self.device {
            topics.push(format!("{}/{device}", self.node_topic("DDEATH")));
        }
        topics
    }

    /// All that the node sends, since its messages share aliases and a sequence.
    pub fn node_filter(self) -> String {
        match self.node {
            "#" => self.node_topic("+"),
            _ => self.node_topic("+") + "/#",
        }
    }

    pub fn node_topic(self, kind: &str) -> String {
        format!("{}{}/{kind}/{}", Self::NAMESPACE, self.group, self.node)
    }
}
