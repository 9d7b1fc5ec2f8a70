// Starts one of the two. The program is not here, though `datalog!(r#"p(x) :- q(x)"#)` is in this comment.
mod bidder;
mod house;

fn main() {
    let quote = '"';
    println!("{quote}datalog!{quote} {:-<10}", "p(x) :- q(x)");
}
