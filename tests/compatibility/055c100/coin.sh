# The input order or its reverse, by the seed.
count=$(grep -o '"p"' | wc -l)
if [ $(($1 % 2)) = 0 ]; then order=$(seq -s, 0 $((count - 1))); else order=$(seq -s, $((count - 1)) -1 0); fi
echo "$1" >> "$2"
echo "{\"order\": [$order]}"
