use hydroflow_datalog::datalog;

pub async fn run(config: Config) {
    let program = datalog!(
        r#"
        # Who takes part.
        .input bidders `repeat_iter(config.bidders.clone()) -> map(|b| (b,))`
        .input reserve `repeat_iter([(10 as u32,),])`
        .input fee `repeat_iter([(config.fee,)])`
        .input closing `source_stream(closing_timer)
                        -> map(|_| ())`

        .async clientIn `null::<(u32, u32,)>()` `source_stream(from_clients) -> map(decode)`
        .async clientOut `map(encode) -> dest_sink(to_clients)` `null::<(u32,)>()`
        .async call `map(encode) -> dest_sink(to_bidders)` `null::<(u32, u32, u32,)>()`
        .async bidU `null::<(u32, u32, u32,)>()` `source_stream(from_bidders) -> map(decode)`
        // .async retired `null::<()>()` `null::<()>()
        .output sold `for_each(|sale| writeln!(ledger, "{:?}", sale))`
        .output sold `for_each(|sale| println!("{:?}", sale))`
        .output unheard `for_each(|x| println!("{:?}", x))`

        call@b(lot) :~ clientIn(client, lot), bidders(b)
        asked(client, lot) :- clientIn(client, lot)
        .persist asked

        // Bids are kept until the lot is sold.
        bid(who, lot, price) :- bidU(who, lot, price), reserve(least), (price >= least)
        bid(who, lot, price) :+ bid(who, lot, price), !sold(lot, p), !withdrawn(who, p)
        everyone(count(*)) :- bidders(b)
        heard(lot, count(who)) :- bid(who, lot, _)
        sold(lot, max(price))
            :- bid(_, lot, price), heard(lot, n)
             , everyone(n).
        clientOut@client(lot, price) :~ sold(lot, price), asked(client, lot)  # only to who asked
        stale(lot) :- closing(), heard(lot, _), fee(f), (f > 0)
        "#
    );
    launch(program).await;
}
