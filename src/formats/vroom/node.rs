//! A JSON value that knows where in the file it is.

use serde_json::Value;

use crate::model::{Fault, Load, limits};

#[derive(Clone)]
pub(super) struct Node<'a> {
    pub value: &'a Value,
    path: String,
}

impl<'a> Node<'a> {
    pub fn root(value: &'a Value) -> Self {
        Self { value, path: String::new() }
    }

    pub fn fault(&self, problem: impl Into<String>, remedy: impl Into<String>) -> Fault {
        Fault::new(problem, remedy).at(self.path())
    }

    fn wrong(&self, wanted: &str) -> Fault {
        self.fault(
            format!("{} will not do", self.value.to_string().chars().take(60).collect::<String>()),
            format!("Write {wanted}"),
        )
    }

    pub fn path(&self) -> &str {
        self.path.trim_start_matches('.')
    }

    pub fn keys(&self) -> Result<impl Iterator<Item = &'a str> + use<'a>, Fault> {
        Ok(self.value.as_object().ok_or_else(|| self.wrong("an object"))?.keys().map(String::as_str))
    }

    pub fn get(&self, key: &str) -> Option<Self> {
        self.value
            .get(key)
            .filter(|value| !value.is_null())
            .map(|value| Self { value, path: format!("{}.{key}", self.path) })
    }

    pub fn need(&self, key: &str) -> Result<Self, Fault> {
        self.get(key).ok_or_else(|| self.fault(format!("there is no \"{key}\""), "Add it"))
    }

    pub fn items(&self) -> Result<Vec<Self>, Fault> {
        let items = self.value.as_array().ok_or_else(|| self.wrong("a list"))?;
        Ok(items
            .iter()
            .enumerate()
            .map(|(index, value)| Self { value, path: format!("{}[{index}]", self.path) })
            .collect())
    }

    /// Empty if the key is absent.
    pub fn list(&self, key: &str) -> Result<Vec<Self>, Fault> {
        self.get(key).map_or(Ok(Vec::new()), |list| list.items())
    }

    /// The keys and values of an object. Empty if it is absent.
    pub fn entries(&self, key: &str) -> Result<Vec<(&'a str, Self)>, Fault> {
        let Some(node) = self.get(key) else { return Ok(Vec::new()) };
        node.keys()?.map(|name| Ok((name, node.need(name)?))).collect()
    }

    pub fn whole(&self) -> Result<i64, Fault> {
        self.value
            .as_i64()
            .filter(|&number| (0..=u32::MAX.into()).contains(&number))
            .ok_or_else(|| self.wrong("a whole number from 0 to 4294967295"))
    }

    pub fn whole_at(&self, key: &str) -> Result<Option<i64>, Fault> {
        self.get(key).map(|node| node.whole()).transpose()
    }

    pub fn id(&self) -> Result<String, Fault> {
        let id = self.need("id")?;
        id.value.as_u64().map(|id| id.to_string()).ok_or_else(|| id.wrong("a whole number"))
    }

    pub fn number(&self, range: std::ops::RangeInclusive<f64>) -> Result<f64, Fault> {
        self.value
            .as_f64()
            .filter(|number| range.contains(number))
            .ok_or_else(|| self.wrong(&format!("a number from {} to {}", range.start(), range.end())))
    }

    pub fn text_at(&self, key: &str) -> Result<Option<&'a str>, Fault> {
        self.get(key).map(|node| node.value.as_str().ok_or_else(|| node.wrong("text"))).transpose()
    }

    /// The first two numbers, since GeoJSON may add a height.
    pub fn coordinates(&self) -> Result<[f64; 2], Fault> {
        let range = || -limits::COORDINATE..=limits::COORDINATE;
        match &self.items()?[..] {
            [lon, lat] | [lon, lat, _] => Ok([lon.number(range())?, lat.number(range())?]),
            _ => Err(self.wrong("[lon, lat]")),
        }
    }

    pub fn period(&self) -> Result<[i64; 2], Fault> {
        let [open, close] = <[Self; 2]>::try_from(self.items()?).map_err(|_| self.wrong("[start, end]"))?;
        Some([open.whole()?, close.whole()?])
            .filter(|[open, close]| open <= close)
            .ok_or_else(|| self.wrong("a start no later than the end"))
    }

    /// One amount for each of `measures`; zeros if the key is absent.
    pub fn amounts(&self, key: &str, measures: usize) -> Result<Vec<Load>, Fault> {
        let Some(list) = self.get(key) else { return Ok(vec![Load::ZERO; measures]) };
        let amounts: Vec<Load> = list
            .items()?
            .iter()
            .map(|amount| amount.number(0.0..=limits::WHOLE).map(Load::from))
            .collect::<Result<_, _>>()?;
        if amounts.len() == measures {
            Ok(amounts)
        } else {
            Err(list.wrong(&format!("{measures} amounts, as many as the first vehicle's capacity has")))
        }
    }

    pub fn skills(&self) -> Result<Vec<String>, Fault> {
        self.list("skills")?.iter().map(|skill| skill.whole().map(|number| number.to_string())).collect()
    }
}
