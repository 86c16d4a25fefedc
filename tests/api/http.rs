//! The request targets of the `http` example.

use crate::examples::http as syntax;

fn target(text: &str) -> Option<String> {
    let head = format!("GET {text} HTTP/1.1\r\n\r\n");
    syntax::http::request().parse(head.as_bytes()).ok().map(|request| request.target.into())
}

#[test]
fn a_target_has_one_of_four_forms() {
    let valid = "/ //a//b/ /a%2Fb;c=d:@?x=/?%20 /? * example.org:443 10.0.0.1:80 [::1]:8080 [v1.a]:1 \
        http://u:p@example.org:80/a?b http://[1:2:3:4:5:6:7:8] http://[1::ffff:10.0.0.255]/ file:///a \
        urn:a:b x:/ x:";
    for text in valid.split(' ') {
        assert_eq!(target(text).as_deref(), Some(text));
    }
    let invalid = "/%zz /%2 /?%g0 /a#b /a\"b /<a> /[a] /é a a/b ?a ** 1a:b 10.0.0.1 [::1] http://a:b/ \
        http://a@b@c/ http://[::1 http://[1:2] http://[1::2::3] http://[::12345] http://[::1.2.3.256]";
    for text in invalid.split(' ') {
        assert_eq!(target(text), None);
    }
}
