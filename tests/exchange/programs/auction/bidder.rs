pub async fn run(my_id: Vec<u32>) {
    launch(datalog!(r#"
.input myID `repeat_iter(my_id.clone()) -> map(|i| (i,))`
.input house `repeat_iter(houses.clone()) -> map(|h| (h,))`
.async callU `null::<(u32,)>()` `source_stream(from_house) -> map(decode)`
.async bid `map(encode) -> dest_sink(to_house)` `null::<(u32, u32, u32,)>()`

bid@h(i, lot, (lot * 10) + i) :~ callU(lot), myID(i), house(h)
"#)).await;
}
